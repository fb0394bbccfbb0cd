package testkit

import (
	"bytes"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"time"
)

// patience is far beyond what any step needs; it only ends a test that hangs.
const patience = 60 * time.Second

// Host is a test or a benchmark, with which programs and servers end.
type Host interface {
	T
	Skipf(format string, args ...any)
	Logf(format string, args ...any)
	Failed() bool
	Cleanup(func())
	TempDir() string
}

// Process is a program that ends with its test.
type Process struct {
	command *exec.Cmd
	done    chan struct{}
	mu      sync.Mutex
	output  bytes.Buffer
}

// Start runs a program, and logs its output if the test fails.
func Start(t Host, program string, args ...string) *Process {
	t.Helper()
	p := &Process{command: exec.Command(program, args...), done: make(chan struct{})}
	p.command.Stdout = p
	p.command.Stderr = p
	Must(t, p.command.Start())
	go func() {
		_ = p.command.Wait() // Signal returns the exit code
		close(p.done)
	}()
	t.Cleanup(func() {
		p.Signal(t, syscall.SIGKILL)
		if output := p.Output(); t.Failed() {
			t.Logf("%s said:\n%s", filepath.Base(program), output[max(0, len(output)-1500):])
		}
	})
	return p
}

func (p *Process) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.Write(data)
}

// Output is everything printed so far.
func (p *Process) Output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.String()
}

// PID is the program's process id.
func (p *Process) PID() int { return p.command.Process.Pid }

// Send sends a signal, and does not wait.
func (p *Process) Send(signal os.Signal) { _ = p.command.Process.Signal(signal) } // it may have ended already

// Signal sends a signal, waits for the program to end, and returns its exit code.
func (p *Process) Signal(t Host, signal os.Signal) int {
	t.Helper()
	p.Send(signal)
	select {
	case <-p.done:
	case <-time.After(patience):
		t.Fatalf("%s did not stop", p.command.Path)
	}
	return p.command.ProcessState.ExitCode()
}

// Eventually waits for a condition.
func Eventually(t Host, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !condition(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

var handedOut sync.Map

// FreeAddress returns a loopback address that nothing listens on, and that no other test here was given.
func FreeAddress(t Host) string {
	t.Helper()
	for {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		Must(t, err)
		address := listener.Addr().String()
		Must(t, listener.Close())
		if _, taken := handedOut.LoadOrStore(address, true); !taken {
			return address
		}
	}
}

// findProgram looks where scripts/test installs servers, then on PATH. A missing
// one skips the test, except under CI=true.
func findProgram(t Host, name string) string {
	t.Helper()
	for _, candidate := range []string{
		filepath.Join(Root(), ".tools", name), name,
		"/usr/sbin/" + name, "/usr/local/sbin/" + name, "/opt/homebrew/sbin/" + name,
	} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is not installed", name)
	}
	t.Skipf("%s is not installed; scripts/test installs it", name)
	return ""
}

func awaitPort(t Host, address string) {
	t.Helper()
	Eventually(t, "a server at "+address, func() bool {
		connection, err := net.Dial("tcp", address)
		return err == nil && connection.Close() == nil
	})
}
