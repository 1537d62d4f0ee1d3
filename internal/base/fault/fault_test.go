package fault

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestAHookFailsOperationsUntilItIsUnset(t *testing.T) {
	broken := errors.New("broken")
	unset := Set(func(op Op) error { return map[Op]error{ReadInput: broken}[op] })
	file := Input(io.NopCloser(strings.NewReader("text")))
	if _, err := io.ReadAll(file); !errors.Is(err, broken) || At(WriteOutput) != nil {
		t.Errorf("reading gives %v, and writing %v", err, At(WriteOutput))
	}
	unset()
	if got, err := io.ReadAll(file); err != nil || string(got) != "text" {
		t.Errorf("without the hook: %q, %v", got, err)
	}
}
