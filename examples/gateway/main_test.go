//go:build unix

package main

import (
	"bufio"
	"context"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// TestMain lets a test run the real program, as a child process.
func TestMain(m *testing.M) {
	if os.Getenv("RUN_GATEWAY") != "" {
		main()
		return
	}
	m.Run()
}

func TestSIGHUPLoadsAGoodFileAndLogsABadOne(t *testing.T) {
	s := newSite(t)
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	program := exec.CommandContext(ctx, os.Args[0], "-addr", "127.0.0.1:0", "-config", s.file)
	program.Env = append(os.Environ(), "RUN_GATEWAY=1", "GATEWAY_TOKEN="+token)
	pipe, err := program.StderrPipe()
	if err == nil {
		err = program.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	defer program.Process.Kill() //nolint:errcheck // it has usually stopped
	log := bufio.NewReader(pipe)
	wantLog := func(want string) string {
		t.Helper()
		line, err := log.ReadString('\n')
		if !strings.Contains(line, want) {
			t.Fatalf("the program logged %q, %v; want %q", line, err, want)
		}
		return line
	}
	send := func(signal os.Signal) {
		if err := program.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
	}

	s.gateway = "http://" + regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(wantLog("listening"))
	s.wantFirst()

	s.write("{")
	send(syscall.SIGHUP)
	wantLog("bad JSON")
	s.wantFirst()

	s.write(second)
	send(syscall.SIGHUP)
	wantLog("reloaded")
	s.wantSecond()

	send(syscall.SIGTERM)
	if err := program.Wait(); err != nil {
		t.Errorf("after SIGTERM: %v", err)
	}
}
