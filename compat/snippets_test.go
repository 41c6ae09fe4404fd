package compat

import (
	"encoding/json"
	"fmt"
	"go/doc/comment"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A snippet is compiled as a package of its own, with the imports that it uses
// and the names that the docs take for granted.

var snippetImports = map[string]string{
	"atomic": "sync/atomic", "context": "context", "errors": "errors", "fmt": "fmt", "http": "net/http", "net": "net",
	"os": "os", "signal": "os/signal", "slices": "slices", "slog": "log/slog", "strings": "strings", "syscall": "syscall",
	"testing": "testing", "time": "time", "tls": "crypto/tls", "bytes": "bytes", "json": "encoding/json",
	"cmp": "cmp", "httptest": "net/http/httptest", "embed": "embed", "fs": "io/fs", "httputil": "net/http/httputil", "url": "net/url",

	"httprouter": "github.com/julienschmidt/httprouter",
	"middleware": "github.com/julienschmidt/httprouter/middleware",
	"files":      "github.com/julienschmidt/httprouter/files",
	"hosts":      "github.com/julienschmidt/httprouter/hosts",
	"server":     "github.com/julienschmidt/httprouter/server",

	"chimiddleware": "github.com/go-chi/chi/v5/middleware",
	"cors":          "github.com/rs/cors",
	"gzhttp":        "github.com/klauspost/compress/gzhttp",
	"handlers":      "github.com/gorilla/handlers",
	"httprate":      "github.com/go-chi/httprate",
	"otelhttp":      "go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp",
	"prometheus":    "github.com/prometheus/client_golang/prometheus",
	"promhttp":      "github.com/prometheus/client_golang/prometheus/promhttp",
	"sessions":      "github.com/gorilla/sessions",

	"petapi":         thisModule + "/petapi",
	"greetv1connect": thisModule + "/greetv1/greetv1connect",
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
	qualifier = regexp.MustCompile(`[^\w.]([a-z][a-z0-9]*)\.[A-Z]`)
)

func snippetFile(snippet, doc string, line int) string {
	body := fmt.Sprintf("//line %s:%d\n%s", doc, line, snippet)
	if strings.HasPrefix(snippet, "package main") {
		return body
	}
	if !isDeclaration(snippet) {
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

// docSnippets returns the source of a package for each snippet.
func docSnippets(t *testing.T) (sources []string) {
	docs, _ := filepath.Glob("../docs/*.md")
	for _, doc := range append(docs, "../README.md") {
		if filepath.Base(doc) == "tutorial.md" {
			continue // its blocks are one program, which examples/tutorial builds
		}
		text, err := os.ReadFile(doc)
		if err != nil {
			t.Fatal(err)
		}
		for _, at := range goBlock.FindAllSubmatchIndex(text, -1) {
			line := 1 + strings.Count(string(text[:at[2]]), "\n")
			sources = append(sources, snippetFile(string(text[at[2]:at[3]]), filepath.Base(doc), line))
		}
	}
	if len(sources) == 0 {
		t.Fatal("found no snippets")
	}
	return append(sources, commentSnippets(t)...)
}

// commentSnippets is docSnippets for the declarations that the root's doc comments show.
func commentSnippets(t *testing.T) (sources []string) {
	names, _ := filepath.Glob("../*.go")
	for _, name := range names {
		positions := token.NewFileSet()
		file, err := parser.ParseFile(positions, name, readFile(t, name), parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		for _, group := range file.Comments {
			for _, block := range new(comment.Parser).Parse(group.Text()).Content {
				if code, ok := block.(*comment.Code); ok && isDeclaration(code.Text) {
					sources = append(sources, snippetFile(code.Text, filepath.Base(name), positions.Position(group.Pos()).Line))
				}
			}
		}
	}
	return sources
}

func isDeclaration(snippet string) bool {
	return strings.HasPrefix(snippet, "func ") || strings.HasPrefix(snippet, "type ")
}

// overlayFlag returns the flag that makes the go command see the given sources, by
// file name, in this module, which has the libraries.
func overlayFlag(t *testing.T, sources map[string]string) string {
	dir, files := t.TempDir(), map[string]string{}
	write := func(name string, data []byte) string {
		file := filepath.Join(dir, name)
		if err := os.WriteFile(file, data, 0o644); err != nil {
			t.Fatal(err)
		}
		return file
	}
	for name, source := range sources {
		files[name] = write(fmt.Sprint(len(files), ".go"), []byte(source))
	}
	data, _ := json.Marshal(map[string]map[string]string{"Replace": files})
	return "-overlay=" + write("overlay.json", data)
}

func mustRun(t *testing.T, program string, args ...string) {
	t.Helper()
	if out, err := exec.Command(program, args...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestEverySnippetInTheDocsCompiles(t *testing.T) {
	sources := generatedSources(t)
	var packages []string
	for i, source := range docSnippets(t) {
		name := fmt.Sprint("snippet", i)
		sources[filepath.Join(name, "snippet.go")], packages = source, append(packages, "./"+name)
	}
	mustRun(t, "go", append([]string{"build", overlayFlag(t, sources)}, packages...)...)
}

func readFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// testdata/NAME_test.go tests the snippet that declares the function NAME, with
// the help of testdata/client.go.
func TestFunctionsInTheDocsWork(t *testing.T) {
	snippets, sources := docSnippets(t), generatedSources(t)
	sources["snippet/client_test.go"] = readFile(t, "testdata/client.go")
	tests, _ := filepath.Glob("testdata/*_test.go")
	if len(tests) == 0 {
		t.Fatal("found no tests")
	}
	for _, test := range tests {
		name := strings.TrimSuffix(filepath.Base(test), "_test.go")
		t.Run(name, func(t *testing.T) {
			i := slices.IndexFunc(snippets, regexp.MustCompile(`(?m)^func `+name+`\b`).MatchString)
			if i < 0 {
				t.Fatal("no snippet declares it")
			}
			sources["snippet/snippet.go"] = snippets[i]
			sources["snippet/snippet_test.go"] = "//line " + test + ":1\n" + readFile(t, test)
			// go test would run it in the package's folder, which does not exist.
			program := filepath.Join(t.TempDir(), "snippet.exe")
			mustRun(t, "go", "test", "-c", "-vet=off", overlayFlag(t, sources), "-o", program, "./snippet")
			mustRun(t, program, "-test.timeout=2m")
		})
	}
}
