package cli

import "fmt"

// PerInput adds forms of the flag for so many inputs, as --a-id and --b-id are of --id. It returns the value for an
// input, from 0: that of its own form if that is given, or else the common one.
// A form is refused if the call has no such input, where any call counts as having minInputs.
func (f *Typed[T]) PerInput(c *Call, inputs, minInputs int) func(input int) T {
	var forms []*Typed[T]
	for input := range inputs {
		usage := fmt.Sprintf("--%s `%s` for %c alone", f.Name, f.placeholder(), 'A'+input)
		form := Declare[T](c, f.section, fmt.Sprintf("%c-%s", 'a'+input, f.Name), usage, nil)
		form.parse, form.spell, form.repeats = f.parse, f.spell, f.repeats
		forms = append(forms, form)
	}
	c.Check(func() error {
		given, overridden := max(len(c.Args), minInputs), 0
		for input, form := range forms {
			if form.Given() && input >= given {
				return Usagef("--%s is for input %c, which was not given; use --%s", form.Name, 'A'+input, f.Name)
			} else if form.Given() {
				overridden++
			}
		}
		f.IgnoredIf(overridden == given, "here, since every input has its own")
		return nil
	})
	return func(input int) T {
		if input < len(forms) && forms[input].Given() {
			return forms[input].Value
		}
		return f.Value
	}
}
