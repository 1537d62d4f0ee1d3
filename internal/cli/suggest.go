package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xrash/smetrics"
)

// nearest returns the name that word most likely stands for, or "".
func nearest(word string, names []string) (best string) {
	word = strings.ToLower(word)
	limit := min(len(word)/2, 2) + 1
	for _, name := range names {
		distance := smetrics.WagnerFischer(word, name, 1, 1, 1)
		sharesStart := len(word) >= 3 && strings.HasPrefix(name, word) || len(name) >= 3 && strings.HasPrefix(word, name)
		if sharesStart || sorted(word) == sorted(name) {
			distance = min(distance, 1)
		}
		if distance < limit {
			best, limit = name, distance
		}
	}
	return best
}

// sorted makes words equal that differ only by swapped letters.
func sorted(word string) string {
	letters := []byte(word)
	slices.Sort(letters)
	return string(letters)
}

func (a *App) unknownCommand(word string) error {
	if strings.HasPrefix(word, "-") {
		return a.unknownFlag(word, []*Flag{{Name: "help"}, {Name: "version"}})
	}
	var names []string
	for _, command := range a.Commands() {
		names = append(names, command.Name)
	}
	message := fmt.Sprintf("unknown command %q", word)
	switch name := nearest(word, append(names, "help")); {
	case word == "version":
		return UsageError(message + "; did you mean --version?")
	case name != "":
		return UsageError(message + "; did you mean " + name + "?")
	}
	return UsageError(message + "; start with one of " + strings.Join(names, ", "))
}

func (a *App) unknownFlag(arg string, known []*Flag) error {
	word, _, _ := strings.Cut(strings.TrimLeft(arg, "-"), "=")
	var names, owners []string
	for _, flag := range known {
		names = append(names, strings.Fields(flag.Name+" "+flag.alias)...)
	}
	for _, command := range a.Commands() {
		if findFlag(command.Flags(), word) != nil {
			owners = append(owners, command.Name)
		}
	}
	message := "unknown flag " + dashed(word)
	if name := nearest(word, names); name != "" {
		message += "; did you mean " + dashed(name) + "?"
	} else if len(owners) > 0 {
		message += "; it goes after " + strings.Join(owners, ", ")
	}
	return UsageError(message)
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

// Alternatives lists two or more words as "a, b or c".
func Alternatives(words []string) string {
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
