package compat

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A snippet is compiled as a package of its own, with the imports that it uses
// and the names that the docs take for granted.

var snippetImports = map[string]string{
	"atomic": "sync/atomic", "context": "context", "errors": "errors", "fmt": "fmt", "http": "net/http", "net": "net",
	"os": "os", "signal": "os/signal", "slices": "slices", "slog": "log/slog", "strings": "strings", "syscall": "syscall",
	"testing": "testing", "time": "time", "tls": "crypto/tls", "bytes": "bytes", "json": "encoding/json",
	"httptest": "net/http/httptest", "embed": "embed", "fs": "io/fs", "httputil": "net/http/httputil", "url": "net/url",

	"httprouter": "github.com/julienschmidt/httprouter",
	"middleware": "github.com/julienschmidt/httprouter/middleware",
	"files":      "github.com/julienschmidt/httprouter/files",
	"server":     "github.com/julienschmidt/httprouter/server",

	"chimiddleware": "github.com/go-chi/chi/v5/middleware",
	"cors":          "github.com/rs/cors",
	"gzhttp":        "github.com/klauspost/compress/gzhttp",
	"handlers":      "github.com/gorilla/handlers",
	"httprate":      "github.com/go-chi/httprate",
	"otelhttp":      "go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp",
	"prometheus":    "github.com/prometheus/client_golang/prometheus",
	"promhttp":      "github.com/prometheus/client_golang/prometheus/promhttp",
}

const takenForGranted = `
var (
	router                *httprouter.Router
	newRouter             func() *httprouter.Router
	auth, audit           httprouter.Middleware
	showUser, createUser  httprouter.Handle
	notFoundPage          http.Handler
	logger                *slog.Logger
	certificate           tls.Certificate
	isMember              func(req *http.Request, org string) bool
)
`

var (
	goBlock   = regexp.MustCompile("(?ms)^```go\n(.*?)^```")
	comments  = regexp.MustCompile(`(?m)(^|\s)//.*$`)
	qualifier = regexp.MustCompile(`[^\w.]([a-z]+)\.[A-Z]`)
)

func snippetFile(snippet, doc string, line int) string {
	body := fmt.Sprintf("//line %s:%d\n%s", doc, line, snippet)
	if !strings.HasPrefix(snippet, "func ") && !strings.HasPrefix(snippet, "type ") {
		body = "func _() {\n" + body + "}\n"
	}
	body = takenForGranted + body
	file, seen := "package snippet\n", map[string]bool{}
	for _, match := range qualifier.FindAllStringSubmatch(comments.ReplaceAllString(body, ""), -1) {
		if name := match[1]; snippetImports[name] != "" && !seen[name] {
			seen[name] = true
			file += fmt.Sprintf("import %s %q\n", name, snippetImports[name])
		}
	}
	return file + body
}

func TestEverySnippetInTheDocsCompiles(t *testing.T) {
	docs, _ := filepath.Glob("../docs/*.md")
	dir, overlay := t.TempDir(), map[string]string{}
	var packages []string
	for _, doc := range append(docs, "../README.md") {
		text, err := os.ReadFile(doc)
		if err != nil {
			t.Fatal(err)
		}
		for _, at := range goBlock.FindAllSubmatchIndex(text, -1) {
			name, line := fmt.Sprint("snippet", len(packages)), 1+strings.Count(string(text[:at[2]]), "\n")
			file := filepath.Join(dir, name+".go")
			if err := os.WriteFile(file, []byte(snippetFile(string(text[at[2]:at[3]]), filepath.Base(doc), line)), 0o644); err != nil {
				t.Fatal(err)
			}
			// The overlay puts it in this module, which has the libraries.
			overlay[filepath.Join(name, "snippet.go")], packages = file, append(packages, "./"+name)
		}
	}
	if len(packages) == 0 {
		t.Fatal("found no snippets")
	}
	overlayFile := filepath.Join(dir, "overlay.json")
	data, _ := json.Marshal(map[string]map[string]string{"Replace": overlay})
	if err := os.WriteFile(overlayFile, data, 0o644); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command("go", append([]string{"build", "-overlay", overlayFile}, packages...)...).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
