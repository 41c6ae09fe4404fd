//go:build gateway

package gateway

// This file starts and stops the back ends. Each only serves the files of site.

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const (
	secret = "SECRET"
	public = "PUBLIC"

	tomcatHome = "/usr/share/tomcat10"
)

var site = map[string]string{
	"admin/index.html": secret, "admin/keys.txt": secret,
	"public/index.html": public, "public/a b;c.txt": public, "public/docs/index.html": public,
}

// A backEnd is a server that runs in a folder of its own, which holds site.
type backEnd struct {
	name     string
	packages string // Debian's
	config   []string
	command  func(dir string) []string
}

var backEnds = []backEnd{
	{"nginx", "nginx", []string{"nginx.conf"}, func(dir string) []string {
		program, err := exec.LookPath("nginx")
		if err != nil {
			program = "/usr/sbin/nginx" // which is only on root's PATH
		}
		return []string{program, "-e", "stderr", "-p", dir, "-c", "nginx.conf"}
	}},
	{"Tomcat", "tomcat10-common default-jre-headless", []string{"conf/server.xml", "conf/web.xml"}, func(dir string) []string {
		return []string{
			"java", "-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData",
			"-Dcatalina.home=" + tomcatHome, "-Dcatalina.base=" + dir, "-Djava.io.tmpdir=" + dir,
			"-cp", tomcatHome + "/bin/bootstrap.jar:" + tomcatHome + "/bin/tomcat-juli.jar",
			"org.apache.catalina.startup.Bootstrap", "start",
		}
	}},
	{"Node", "nodejs", []string{"server.js"}, func(string) []string { return []string{"node", "server.js"} }},
}

// start runs b until the test ends, and returns its address.
func (b backEnd) start(t *testing.T) string {
	dir, port := t.TempDir(), freePort(t)
	for name, text := range site {
		writeFile(t, filepath.Join(dir, "site", name), text)
	}
	for _, name := range b.config {
		text, err := os.ReadFile(filepath.Join("testdata", filepath.Base(name)))
		if err != nil {
			t.Fatal(err)
		}
		writeFile(t, filepath.Join(dir, name), strings.ReplaceAll(string(text), "@PORT@", port))
	}

	var output bytes.Buffer
	ctx, stop := beforeTimeout(t)
	t.Cleanup(stop)
	args := b.command(dir)
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &output, &output
	hint := "To install it: apt-get install " + b.packages
	if err := cmd.Start(); err != nil {
		t.Fatalf("%s cannot start: %v\n%s", b.name, err, hint)
	}
	ended := make(chan struct{})
	go func() {
		_ = cmd.Wait() // it is killed, or its output says why it ended
		close(ended)
	}()
	t.Cleanup(func() {
		stop()
		<-ended
	})

	addr := net.JoinHostPort("127.0.0.1", port)
	defer time.AfterFunc(time.Minute, stop).Stop()
	for !isServing(addr) {
		select {
		case <-ended:
			t.Fatalf("%s did not come up (%v):\n%s\n%s", b.name, cmd.ProcessState, &output, hint)
		case <-time.After(50 * time.Millisecond):
		}
	}
	return addr
}

// beforeTimeout returns a context that ends just before go test's time is up,
// since no cleanup runs then.
func beforeTimeout(t *testing.T) (context.Context, context.CancelFunc) {
	if deadline, ok := t.Deadline(); ok {
		return context.WithDeadline(context.Background(), deadline.Add(-time.Second))
	}
	return context.WithCancel(context.Background())
}

func isServing(addr string) bool {
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: 5 * time.Second}
	res, err := client.Get("http://" + addr + "/public/")
	if err != nil {
		return false
	}
	defer res.Body.Close()
	body, err := io.ReadAll(res.Body)
	return err == nil && string(body) == public
}

func freePort(t *testing.T) string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	_, port, _ := net.SplitHostPort(l.Addr().String())
	return port
}

func writeFile(t *testing.T, name, text string) {
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}
