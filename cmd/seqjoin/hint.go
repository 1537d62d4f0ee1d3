package main

import (
	"fmt"
	"slices"
	"strings"
)

// A hint gathers what to try when a join has found nothing.
type hint struct {
	// cause, if set, is why nothing can match, and is said in place of all advice.
	cause      string
	isSelfJoin bool
	tries      []string
}

// try adds advice, if it applies.
func (h *hint) try(applies bool, format string, values ...any) {
	if applies {
		h.tries = append(h.tries, fmt.Sprintf(format, values...))
	}
}

func (j *join) sayHint() {
	h := hint{isSelfJoin: j.isSelfJoin()}
	if slices.Contains(j.inputSizes(), 0) {
		h.cause = "an input is empty"
	} else if j.hint != nil {
		j.hint(&h)
	}
	switch tries := strings.Join(h.tries, ", or "); {
	case h.cause != "":
		j.Say("hint: nothing matches, since %s", h.cause)
	case tries == "":
	case h.isSelfJoin:
		j.Say("hint: nothing matches within this one input; try %s", tries)
	default:
		j.Say("hint: nothing matches; try %s", tries)
	}
}
