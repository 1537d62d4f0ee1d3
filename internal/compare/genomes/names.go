package genomes

import "fmt"

// settleNames refuses two genomes of one name, or numbers the later one. One genome may stand in both sets under its name.
func (s *Set) settleNames(rename bool) error {
	latest, uses := map[string]*Genome{}, map[string]int{}
	for i := range s.Genomes {
		uses[s.Genomes[i].Name] = 1
	}
	for i := range s.Genomes {
		g := &s.Genomes[i]
		name, earlier := g.Name, latest[g.Name]
		isRepeat := earlier != nil && (earlier.IsAgainst == g.IsAgainst || earlier.Content != g.Content)
		if isRepeat && !rename {
			return fmt.Errorf("%s and %s both give a genome the name %q; change one, or let --rename number them",
				earlier.label, g.label, name)
		}
		for isRepeat && uses[g.Name] > 0 {
			uses[name]++
			g.Name = fmt.Sprint(name, "#", uses[name])
		}
		latest[g.Name], uses[g.Name] = g, max(uses[g.Name], 1)
	}
	return nil
}
