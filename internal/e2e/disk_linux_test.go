package e2e

import (
	"net/http"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// A filler takes the room from a running agent, and returns what gives it back.
type filler func() (empty func())

func smallDisk(t *testing.T, s *site) filler {
	dir := filepath.Join(s.dir, "state")
	testkit.Must(t, os.Mkdir(dir, 0o700))
	if err := unix.Mount("tmpfs", dir, "tmpfs", 0, "size=32m"); err != nil {
		t.Skipf("a small disk cannot be mounted here (%v); the limit on file size stands in", err)
	}
	t.Cleanup(func() { testkit.Must(t, unix.Unmount(dir, unix.MNT_DETACH)) })
	return func() func() {
		ballast := filepath.Join(dir, "ballast")
		if err := os.WriteFile(ballast, make([]byte, 33<<20), 0o600); err == nil {
			t.Fatal("the disk did not fill")
		}
		return func() { testkit.Must(t, os.Remove(ballast)) }
	}
}

func fileSizeLimit(t *testing.T, s *site) filler {
	limit := func(bytes uint64) {
		limit := &unix.Rlimit{Cur: bytes, Max: unix.RLIM_INFINITY}
		testkit.Must(t, unix.Prlimit(s.process.PID(), unix.RLIMIT_FSIZE, limit, nil))
	}
	return func() func() {
		limit(4096)
		return func() { limit(unix.RLIM_INFINITY) }
	}
}

func TestAFullDiskStopsAcknowledgementsAndLosesNothing(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		broker, reserve string
		prepare         func(*testing.T, *site) filler
	}{
		"mosquitto":            {"mosquitto", "0 MiB", smallDisk},
		"embedded":             {"embedded", "0 MiB", smallDisk},
		"embedded and reserve": {"embedded", "8 MiB", smallDisk},
		"failing writes":       {"mosquitto", "0 MiB", fileSizeLimit},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			plant := steam{1, record(6000)}
			s, address := newBrokerSite(t, c.broker, plant.settings()+"ledger: {min_free: "+c.reserve+"}\n")
			fill := c.prepare(t, s)
			want := plant.unbroken(t, s.config)
			messages := plant.messages(0)
			s.start(t)
			<-send(t, address, messages[:200])
			empty := fill()
			done := send(t, address, messages[200:])
			s.awaitLog(t, "no message is taken or acknowledged until there is room")
			code, body := s.get("/healthz")
			mustContain(t, body, "the disk is full")
			if code != http.StatusServiceUnavailable || s.metric("stalled") != 1 {
				t.Errorf("/healthz gave %d", code)
			}
			empty()
			<-done
			s.awaitUnbroken(t, want)
			s.process.Signal(t, syscall.SIGKILL)
			s.start(t)
			s.awaitUnbroken(t, want)
		})
	}
}
