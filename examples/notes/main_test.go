package main

import (
	"bufio"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
)

// TestMain lets a test run the real program, as a child process.
func TestMain(m *testing.M) {
	if os.Getenv("RUN_NOTES") != "" {
		main()
		return
	}
	m.Run()
}

func quietRouter() *httprouter.Router {
	return newRouter(slog.New(slog.NewTextHandler(io.Discard, nil)))
}

func TestEveryRouteButLoginIsBehindAuth(t *testing.T) {
	if err := quietRouter().CheckGuard("auth", "POST /api/login"); err != nil {
		t.Error(err)
	}
}

func TestAPI(t *testing.T) {
	server := httptest.NewServer(quietRouter())
	defer server.Close()
	const notes = "/api/books/my%20work/notes"
	for _, c := range []struct{ method, path, token, body, want string }{
		{"GET", notes, "", "", "401 log in first"},
		{"GET", notes, "wrong", "", "401 log in first"},
		{"GET", "/api/login", "", "", "401 log in first"},
		{"POST", "/api/login/../books/a/notes", "", "", "401 log in first"},
		{"POST", "/api/login", "", `{"password":"guess"}`, "403 wrong password"},
		{"POST", "/api/login", "", `{"password":"swordfish"}`, `200 {"token":"demo"}`},
		{"GET", notes, token, "", "200 []"},
		{"POST", notes, token, `{"text":"a"}`, `201 ` + notes + `/1{"id":1,"text":"a"}`},
		{"POST", notes, token, `{"text":"b"}`, `201 ` + notes + `/2{"id":2,"text":"b"}`},
		{"POST", notes, token, `{}`, "422 a note needs text"},
		{"POST", "/api/books/../notes", token, `{"text":"a"}`, "400 a book cannot have that name"},
		{"POST", "/api/books/archive/notes", token, `{"text":"a"}`, "403 this book is read-only"},
		{"GET", notes + "?after=1", token, "", `200 [{"id":2,"text":"b"}]`},
		{"GET", notes + "/1", token, "", `200 {"id":1,"text":"a"}`},
		{"GET", notes + "/one", token, "", `400 path parameter "id" must be an integer`},
		{"DELETE", notes + "/1", token, "", "204"},
		{"GET", notes + "/1", token, "", "404 no such note"},
	} {
		req, _ := http.NewRequest(c.method, server.URL+c.path, strings.NewReader(c.body))
		req.Header.Set("Authorization", "Bearer "+c.token)
		res, err := server.Client().Do(req)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(res.Body)
		res.Body.Close()
		if got := strings.TrimSpace(fmt.Sprintf("%d %s%s", res.StatusCode, res.Header.Get("Location"), body)); got != c.want {
			t.Errorf("%s %s: got %s, want %s", c.method, c.path, got, c.want)
		}
	}
}

func readme(t *testing.T) string {
	text, err := os.ReadFile("README.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheREADMEShowsTheRoutes(t *testing.T) {
	var table strings.Builder
	if err := run("", true, &table); err != nil || !strings.Contains(readme(t), table.String()) {
		t.Errorf("got %v, and the README should have:\n%s", err, &table)
	}
}

func TestTheREADMEsCurlLinesAndCtrlC(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip(err)
	}
	program := exec.Command(os.Args[0], "-addr", "127.0.0.1:0")
	program.Env = append(os.Environ(), "RUN_NOTES=1")
	pipe, err := program.StdoutPipe()
	if err == nil {
		err = program.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	defer program.Process.Kill() //nolint:errcheck // it has usually stopped
	defer time.AfterFunc(time.Minute, func() { _ = program.Process.Kill() }).Stop()
	output := bufio.NewReader(pipe)
	first, _ := output.ReadString('\n')
	addr := regexp.MustCompile(`127.0.0.1:\d+`).FindString(first)
	if addr == "" {
		t.Fatalf("the program said %q", first)
	}

	var wantPrinted []string
	for _, line := range regexp.MustCompile(`(?m)^\$ (curl .*)\n(.*)$`).FindAllStringSubmatch(readme(t), -1) {
		command := strings.ReplaceAll(line[1], "localhost:8080", addr)
		wantPrinted = append(wantPrinted, strings.Replace(command, "curl ", "curl http://", 1))
		if got, err := exec.Command("sh", "-c", command+" --noproxy '*'").Output(); strings.TrimSpace(string(got)) != line[2] {
			t.Errorf("%s: got %q, %v; want %s", command, got, err, line[2])
		}
	}

	if err := program.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	printed, _ := io.ReadAll(output)
	if err := program.Wait(); err != nil {
		t.Errorf("after Ctrl-C: %v", err)
	}
	for _, want := range append(wantPrinted, "status=401", "status=200", "status=403", "user=demo", `path=/nothing route="" status=404`, "Stopped.") {
		if !strings.Contains(string(printed), want) {
			t.Errorf("the program did not print %s:\n%s", want, printed)
		}
	}
}
