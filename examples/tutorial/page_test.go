package main

// This file is no part of the tutorial. It follows the page as a reader does, in a
// module of its own, and must end with the program in this folder.

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"
)

const (
	pageAddress = "localhost:8080"
	lastLine    = "\treturn router\n" // of newRouter
)

var (
	// A block follows the line that introduces it. If that ends in a file's name, the block is that file.
	blockPattern = regexp.MustCompile("(?ms)(?:`(\\w+\\.go)`)?[.:]\n\n```(\\w+)\n(.*?)^```")
	commandLine  = regexp.MustCompile(`(?m)^\$ (.*\n)`)
	packageDoc   = regexp.MustCompile(`\A// .*\n`)
)

type block struct{ file, language, text string }

func pageBlocks(t *testing.T) (blocks []block) {
	page := read(t, "../../docs/tutorial.md")
	for _, match := range blockPattern.FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, block{match[1], match[2], match[3]})
	}
	if fences := strings.Count(page, "\n```"); fences != 2*len(blocks) {
		t.Fatalf("found %d of the page's %d blocks", len(blocks), fences/2)
	}
	return blocks
}

// A program is the text of each Go file.
type program map[string]string

// add takes a block of Go: a whole file, or a line for the end of newRouter.
func (p program) add(b block) {
	if b.file != "" {
		p[b.file] = b.text
	} else {
		p["main.go"] = strings.Replace(p["main.go"], lastLine, "\t"+b.text+lastLine, 1)
	}
}

func TestThePageEndsWithThisProgram(t *testing.T) {
	written := program{}
	for _, b := range pageBlocks(t) {
		if b.language == "go" {
			written.add(b)
		}
	}
	names, _ := filepath.Glob("*.go")
	for _, name := range names {
		if name != "page_test.go" && written[name] != packageDoc.ReplaceAllString(read(t, name), "") {
			t.Errorf("on the page, %s is:\n%s", name, written[name])
		}
		delete(written, name)
	}
	for name := range written {
		t.Errorf("only the page has %s", name)
	}
}

func TestEachStepDoesWhatThePageShows(t *testing.T) {
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("it builds each step, and needs a Unix shell")
	}
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip(err)
	}
	dir, address, written := t.TempDir(), freeAddress(t), program{}
	root, _ := filepath.Abs("../..")
	if err := os.Symlink(root, filepath.Join(dir, "httprouter")); err != nil {
		t.Fatal(err)
	}
	blocks := pageBlocks(t)
	shell(t, dir, blocks[0].text)
	dir = filepath.Join(dir, "notes")

	for _, b := range blocks[1:] {
		b.text = strings.ReplaceAll(b.text, pageAddress, address)
		switch b.language {
		case "go":
			written.add(b)
			for name, text := range written {
				if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
					t.Fatal(err)
				}
			}
		case "sh":
			shell(t, dir, strings.ReplaceAll(b.text, "go run .", "go build")) // the next block starts it
		default:
			stop := start(t, dir, address)
			var script string
			for _, command := range commandLine.FindAllStringSubmatch(b.text, -1) {
				script += command[1]
			}
			if got, want := shell(t, dir, script), commandLine.ReplaceAllString(b.text, ""); got != want {
				t.Errorf("%sgot:\n%swant:\n%s", script, got, want)
			}
			stop()
		}
	}
}

// start builds and starts the program. stop presses Ctrl-C.
func start(t *testing.T, dir, address string) (stop func()) {
	shell(t, dir, "go build")
	server := exec.Command(filepath.Join(dir, "notes"))
	server.Env = append(os.Environ(), "PASSWORD=swordfish")
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Process.Kill() })
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		conn, err := net.Dial("tcp", address)
		if err == nil {
			conn.Close()
			break
		}
		if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
	return func() {
		_ = server.Process.Signal(os.Interrupt)
		if err := server.Wait(); err != nil {
			t.Errorf("after Ctrl-C: %v", err)
		}
	}
}

func shell(t *testing.T, dir, script string) string {
	t.Helper()
	var problems strings.Builder
	sh := exec.Command("sh", "-ec", script)
	sh.Dir, sh.Stderr, sh.Env = dir, &problems, append(os.Environ(), "no_proxy=*", "GOWORK=off")
	out, err := sh.Output()
	if err != nil {
		t.Fatalf("%s\n%v\n%s%s", script, err, out, &problems)
	}
	return withoutCR(out)
}

func freeAddress(t *testing.T) string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	return fmt.Sprint(l.Addr())
}

func read(t *testing.T, name string) string {
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return withoutCR(text)
}

func withoutCR(text []byte) string { return strings.ReplaceAll(string(text), "\r\n", "\n") }
