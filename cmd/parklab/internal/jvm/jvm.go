// Package jvm plays scenarios on a real JVM, through Player.java.
//
// The two exchange lines. Threads, objects, blockers and items go by number, so no user's text reaches
// Java.
//
//	open THREADS (KIND NUMBER FAIR BODY)...                       -> @VIEWS
//	step THREAD VERB TARGET COUNT CLOCK TIME SHORT BLOCKER VALUE  -> @VIEWS
//	close                                                         -> @THREADS-LEFT
//
// VIEWS has RESULT,STATE,BLOCKER,FLAG for each thread, with semicolons between. The first reply is
// the JVM's version. Output that does not start with @ is the JVM's own and is passed over.
package jvm

import (
	"bufio"
	"bytes"
	"context"
	_ "embed" // for the Java sources
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"

	"github.com/go-parker/parker/cmd/parklab/internal/play"
)

var (
	//go:embed Player.java
	playerSource string
	//go:embed Prop.java
	propSource string

	importLine = regexp.MustCompile(`(?m)^import .*\n`)
)

// program joins the sources, imports first, because JDK 17 runs only one file without a compile step.
func program() []byte {
	both := playerSource + propSource
	return []byte(strings.Join(importLine.FindAllString(both, -1), "") + importLine.ReplaceAllString(both, ""))
}

// maxStranded is how many deadlocked threads a JVM may collect before it is replaced.
const maxStranded = 500

// A JVM is a running Player.java. It has one stage at a time.
type JVM struct {
	Version string

	java     string
	cmd      *exec.Cmd
	requests io.WriteCloser
	replies  *bufio.Scanner
	stderr   bytes.Buffer
	stranded int
}

// Playable reports whether this system can play on a JVM.
const Playable = runtime.GOOS == "linux"

// Start runs the given java command. The process ends with Close, or with this process.
func Start(ctx context.Context, java string) (*JVM, error) {
	if !Playable {
		return nil, errors.New("playing on a JVM needs Linux, whose /proc shows when a Java thread is really asleep: leave out -jvm")
	}
	path, err := exec.LookPath(java)
	if err != nil {
		return nil, fmt.Errorf("cannot find Java: install a JDK, 17 or later, or name its java with -java (%w)", err)
	}
	j := &JVM{java: path}
	if err := j.start(ctx); err != nil {
		return nil, err
	}
	return j, nil
}

func (j *JVM) start(ctx context.Context) (err error) {
	dir, err := os.MkdirTemp("", "parklab")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	source := filepath.Join(dir, "Player.java")
	if err := os.WriteFile(source, program(), 0o600); err != nil {
		return err
	}

	// The first flag shortens the start, and the second leaves no file behind if the JVM is killed.
	cmd := exec.Command(j.java, "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", source)
	j.stderr.Reset()
	cmd.Stderr = &j.stderr
	cmd.WaitDelay = time.Second
	if j.requests, err = cmd.StdinPipe(); err != nil {
		return err
	}
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("cannot start Java: %w", err)
	}
	j.cmd, j.replies, j.stranded = cmd, bufio.NewScanner(stdout), 0
	if j.Version, err = j.receive(ctx); err != nil && ctx.Err() == nil {
		return fmt.Errorf("%s cannot run the player, which needs a JDK, 17 or later, and not only a JRE: %w", j.java, err)
	}
	return err
}

// Close ends the process and waits for it.
func (j *JVM) Close() {
	if j.cmd != nil {
		_ = j.cmd.Process.Kill() // fails only if it has ended
		_ = j.cmd.Wait()         // reports the kill
		j.cmd = nil
	}
}

func (j *JVM) ask(ctx context.Context, words ...any) (string, error) {
	if j.cmd == nil {
		return "", errors.New("the JVM has ended")
	}
	fmt.Fprintln(j.requests, words...) // if the JVM has gone, receive says why
	return j.receive(ctx)
}

func (j *JVM) receive(ctx context.Context) (string, error) {
	ctx, cancel := play.WithPatience(ctx)
	defer cancel()
	process, requests := j.cmd.Process, j.requests
	defer context.AfterFunc(ctx, func() {
		_ = process.Kill()   // fails only if it has ended
		_ = requests.Close() // for a JVM that a wrapper script started
	})()
	for j.replies.Scan() {
		if reply, ok := strings.CutPrefix(j.replies.Text(), "@"); ok {
			return reply, nil
		}
	}
	j.Close()
	if ctx.Err() != nil {
		return "", fmt.Errorf("waiting for the JVM: %w", context.Cause(ctx))
	}
	return "", fmt.Errorf("the JVM ended early\n%s", bytes.TrimSpace(j.stderr.Bytes()))
}
