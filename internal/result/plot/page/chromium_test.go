package page

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// browser drives one tab of headless Chromium by the DevTools protocol, over pipes.
type browser struct {
	t        *testing.T
	commands *os.File
	replies  *bufio.Reader
	tab      string
	lastID   int
}

type params map[string]any

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func startBrowser(t *testing.T) *browser {
	program := os.Getenv("SEQJOIN_CHROMIUM")
	if program == "" {
		t.Skip("to run: SEQJOIN_CHROMIUM=chromium go test -v -run Browser ./internal/result/plot/page")
	}
	args := []string{
		"--headless", "--remote-debugging-pipe", "--user-data-dir=" + t.TempDir(), "--disable-gpu", "--no-first-run",
		"--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--host-resolver-rules=MAP * ~NOTFOUND",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root otherwise.
	}
	theirIn, commands, err := os.Pipe()
	must(t, err)
	replies, theirOut, err := os.Pipe()
	must(t, err)
	cmd := exec.Command(program, append(args, "about:blank")...)
	cmd.ExtraFiles = []*os.File{theirIn, theirOut}
	must(t, cmd.Start())
	_, _ = theirIn.Close(), theirOut.Close()
	t.Cleanup(func() {
		_ = commands.Close() // Chromium quits at the end of its commands.
		defer time.AfterFunc(10*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
		_, _ = cmd.Wait(), replies.Close()
	})

	b := &browser{t: t, commands: commands, replies: bufio.NewReader(replies)}
	var tab struct{ TargetID, SessionID string }
	must(t, json.Unmarshal(b.call("Target.createTarget", params{"url": "about:blank"}), &tab))
	must(t, json.Unmarshal(b.call("Target.attachToTarget", params{"targetId": tab.TargetID, "flatten": true}), &tab))
	b.tab = tab.SessionID
	b.call("Runtime.enable", nil)
	b.call("Log.enable", nil)
	b.call("Emulation.setDeviceMetricsOverride", params{"width": 1440, "height": 900, "deviceScaleFactor": 1, "mobile": false})
	return b
}

// call returns the result of a command. Anything that reaches the console meanwhile fails the test.
func (b *browser) call(method string, p params) json.RawMessage {
	b.t.Helper()
	b.lastID++
	command, err := json.Marshal(struct {
		ID     int    `json:"id"`
		Method string `json:"method"`
		Params params `json:"params,omitempty"`
		Tab    string `json:"sessionId,omitempty"`
	}{b.lastID, method, p, b.tab})
	must(b.t, err)
	_, err = b.commands.Write(append(command, 0))
	must(b.t, err)
	for {
		text, err := b.replies.ReadBytes(0)
		must(b.t, err)
		var reply struct {
			ID            int
			Method        string
			Result, Error json.RawMessage
		}
		must(b.t, json.Unmarshal(text[:len(text)-1], &reply))
		switch {
		case reply.Error != nil:
			b.t.Fatalf("%s: %s", method, reply.Error)
		case reply.ID == b.lastID:
			return reply.Result
		case reply.Method == "Runtime.exceptionThrown", reply.Method == "Runtime.consoleAPICalled",
			reply.Method == "Log.entryAdded":
			b.t.Errorf("console: %s", text)
		}
	}
}

// eval returns the value of a JavaScript expression as a string.
func (b *browser) eval(expression string) string {
	b.t.Helper()
	var reply struct {
		Result           struct{ Value string }
		ExceptionDetails json.RawMessage
	}
	expression = "(async () => String(await (" + expression + ")))()"
	must(b.t, json.Unmarshal(b.call("Runtime.evaluate", params{"expression": expression, "awaitPromise": true}), &reply))
	if reply.ExceptionDetails != nil {
		b.t.Fatalf("%s: %s", expression, reply.ExceptionDetails)
	}
	return reply.Result.Value
}

// settle waits until the page has loaded and every plot is wholly drawn.
func (b *browser) settle() {
	b.t.Helper()
	b.eval(`(async () => {
		do await new Promise(requestAnimationFrame);
		while (document.readyState !== 'complete' || viewer.plots.some((plot) => plot.pending));
	})()`)
}

func (b *browser) expect(expression, want string) {
	b.t.Helper()
	b.settle()
	if got := b.eval(expression); got != want {
		b.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

func (b *browser) open(text string) {
	path := filepath.Join(b.t.TempDir(), "page.html")
	must(b.t, os.WriteFile(path, []byte(text), 0o600))
	b.call("Page.navigate", params{"url": (&url.URL{Scheme: "file", Path: path}).String()})
	b.settle()
}

type point struct{ x, y float64 }

func (b *browser) point(expression string) (p point) {
	b.t.Helper()
	_, err := fmt.Sscanf(b.eval(expression), "%g,%g", &p.x, &p.y)
	must(b.t, err)
	return p
}

// at returns where the first plot shows the given coordinates.
func (b *browser) at(x, y float64) point {
	return b.point(fmt.Sprintf(`(({canvas, margin, view}, box = canvas.getBoundingClientRect()) =>
		[box.x + margin.left + view.x.pixel(%g), box.y + margin.top + view.y.pixel(%g)])(viewer.plots[0])`, x, y))
}

func (b *browser) centre(selector string) point {
	return b.point(fmt.Sprintf(`((box) => [box.x + box.width / 2, box.y + box.height / 2])(
		document.querySelector(%q).getBoundingClientRect())`, selector))
}

func (b *browser) mouse(kind string, p point, more params) {
	more["type"], more["x"], more["y"] = kind, p.x, p.y
	b.call("Input.dispatchMouseEvent", more)
}

func (b *browser) hover(p point) { b.mouse("mouseMoved", p, params{}) }

func (b *browser) click(p point, count int) {
	b.hover(p)
	b.mouse("mousePressed", p, params{"button": "left", "clickCount": count})
	b.mouse("mouseReleased", p, params{"button": "left", "clickCount": count})
}

func (b *browser) drag(from, to point, modifiers int) {
	b.mouse("mousePressed", from, params{"button": "left", "clickCount": 1, "modifiers": modifiers})
	b.mouse("mouseMoved", to, params{"button": "left", "modifiers": modifiers})
	b.mouse("mouseReleased", to, params{"button": "left", "clickCount": 1, "modifiers": modifiers})
}

// screenshot saves the window in the folder that SEQJOIN_SCREENSHOTS names, if any.
func (b *browser) screenshot(name string) {
	folder := os.Getenv("SEQJOIN_SCREENSHOTS")
	if folder == "" {
		return
	}
	b.settle()
	var shot struct{ Data string }
	must(b.t, json.Unmarshal(b.call("Page.captureScreenshot", nil), &shot))
	picture, err := base64.StdEncoding.DecodeString(shot.Data)
	must(b.t, err)
	must(b.t, os.WriteFile(filepath.Join(folder, name+".png"), picture, 0o600))
}
