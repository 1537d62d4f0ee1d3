// Package page writes a scene as one HTML file that needs no other file and no
// network. The scene travels as JSON, and the scripts in assets draw it.
package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"io/fs"
	"strings"

	"github.com/seqjoin/seqjoin/internal/result/plot/scene"
)

//go:embed assets/*.js assets/*.css
var assets embed.FS

// The policy admits only the page's own style and script, by their hashes, and
// forbids turning strings into markup, so that a name can never run or fetch.
const document = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src '%s'; script-src '%s'; ` +
	`base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s</title>
<style>%s</style>
</head>
<body>
<noscript>This picture needs JavaScript. A .png or .svg picture does not.</noscript>
<script type="application/json" id="scene">%s</script>
<script>%s</script>
</body>
</html>
`

// Write writes the page of s. It writes nothing if s holds a number that is not finite.
func Write(w io.Writer, s *scene.Scene) error {
	// Marshal escapes '<', so no string can close the element that holds it.
	data, err := json.Marshal(s)
	if err != nil {
		return fmt.Errorf("the picture cannot be drawn: %w", err)
	}
	style, err := concatenate("assets/*.css")
	if err != nil {
		return err
	}
	script, err := concatenate("assets/*.js")
	if err != nil {
		return err
	}
	script = "'use strict';\n" + script

	_, err = fmt.Fprintf(w, document, digest(style), digest(script), html.EscapeString(s.Title), style, data, script)
	return err
}

// concatenate joins the assets that match pattern. Browsers drop carriage
// returns before they hash, so those of a Windows checkout go here too.
func concatenate(pattern string) (string, error) {
	names, err := fs.Glob(assets, pattern)
	if err != nil {
		return "", err
	}
	var all strings.Builder
	for _, name := range names {
		text, err := assets.ReadFile(name)
		if err != nil {
			return "", err
		}
		all.Write(text)
	}
	return strings.ReplaceAll(all.String(), "\r", ""), nil
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}
