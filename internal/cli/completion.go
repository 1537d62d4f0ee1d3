package cli

import (
	"fmt"
	"io"
	"strings"
)

// Completion is the command that teaches a shell all the others.
var Completion = &Command{
	Name:  "completion",
	Usage: "print a script that lets a shell complete commands and flags",
	Description: "Put the line for your shell into its start-up file; for zsh, after compinit.\n\n" +
		"   source <(seqjoin completion bash)\n   source <(seqjoin completion zsh)\n   seqjoin completion fish | source",
	ArgsUsage:  "bash|zsh|fish",
	FirstWords: []string{"bash", "zsh", "fish"},
	Declare:    func(c *Call) func() error { return c.writeCompletion },
	bare:       true,
}

func (c *Call) writeCompletion() error {
	scripts := map[string]func([]*Command) string{"bash": bashScript, "zsh": zshScript, "fish": fishScript}
	if len(c.Args) != 1 || scripts[c.Args[0]] == nil {
		return UsageError("name one shell: bash, zsh or fish")
	}
	_, err := io.WriteString(c.app.Stdout, scripts[c.Args[0]](c.app.Commands()))
	return err
}

// wordCases returns the body of a case statement, in bash and zsh, on "COMMAND PREVIOUS CURRENT". It sets offer.
func wordCases(commands []*Command) string {
	var cases strings.Builder
	var names []string
	for _, command := range commands {
		names = append(names, command.Name)
		var flags []string
		for _, flag := range visible(command.Flags()) {
			flags = append(flags, "--"+flag.Name)
			if flag.choices != nil {
				fmt.Fprintf(&cases, "    '%s --%s '*) offer='%s' ;;\n", command.Name, flag.Name, strings.Join(flag.choices, " "))
			}
		}
		fmt.Fprintf(&cases, "    '%s '*' -'*) offer='%s' ;;\n", command.Name, strings.Join(append(flags, "--help"), " "))
		if command.FirstWords != nil {
			fmt.Fprintf(&cases, "    '%[1]s %[1]s '*) offer='%s' ;;\n", command.Name, strings.Join(command.FirstWords, " "))
		}
	}
	return fmt.Sprintf("    first) offer='%s help --help --version' ;;\n%s", strings.Join(names, " "), &cases)
}

func bashScript(commands []*Command) string {
	return `_seqjoin() {
  local offer= current=${COMP_WORDS[COMP_CWORD]} place=first
  ((COMP_CWORD > 1)) && place="${COMP_WORDS[1]} ${COMP_WORDS[COMP_CWORD-1]} $current"
  case $place in
` + wordCases(commands) + `  esac
  COMPREPLY=($(compgen -W "$offer" -- "$current"))
}
complete -o default -F _seqjoin seqjoin
`
}

func zshScript(commands []*Command) string {
	return `#compdef seqjoin
_seqjoin() {
  local offer= place=first
  ((CURRENT > 2)) && place="${words[2]} ${words[CURRENT-1]} ${words[CURRENT]}"
  case $place in
` + wordCases(commands) + `  esac
  if [[ -n $offer ]]; then compadd -- ${=offer}; else _files; fi
}
if [[ ${funcstack[1]} == _seqjoin ]]; then _seqjoin; else compdef _seqjoin seqjoin; fi
`
}

func fishScript(commands []*Command) string {
	var script strings.Builder
	quote := strings.NewReplacer(`\`, `\\`, `'`, `\'`, "`", "").Replace
	const first = "complete -c seqjoin -n __fish_use_subcommand"
	script.WriteString("complete -c seqjoin -l help\n" + first + " -l version\n")
	for _, command := range commands {
		fmt.Fprintf(&script, "%s -f -a %s -d '%s'\n", first, command.Name, quote(command.Usage))
		within := fmt.Sprintf("complete -c seqjoin -n 'contains -- %s (commandline -opc)[2]'", command.Name)
		if command.FirstWords != nil {
			fmt.Fprintf(&script, "%s -a '%s'\n", within, strings.Join(command.FirstWords, " "))
		}
		for _, flag := range visible(command.Flags()) {
			value := ""
			if flag.choices != nil {
				value = " -x -a '" + strings.Join(flag.choices, " ") + "'"
			} else if !flag.isSwitch {
				value = " -r"
			}
			fmt.Fprintf(&script, "%s -l %s%s -d '%s'\n", within, flag.Name, value, quote(flag.Usage))
		}
	}
	return script.String()
}
