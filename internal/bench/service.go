package main

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// service is an agent in its own process. What it uses is read from Linux's /proc.
type service struct {
	host       testkit.Host
	configPath string
	address    string // It serves HTTP there.
	process    *testkit.Process
}

// newService configures an agent for a plant, with further settings. It does not start it.
func newService(h testkit.Host, plant uniformPlant, settings string) *service {
	address := testkit.FreeAddress(h)
	configPath := plant.writeConfig(h, fmt.Sprintf("http: {listen: %q}\n%s", address, settings))
	return &service{host: h, configPath: configPath, address: address}
}

func (s *service) config() *configs.Config { return loadConfig(s.host, s.configPath) }

// addSettings takes effect at the next start.
func (s *service) addSettings(settings string) {
	testkit.WriteFile(s.host, "", s.configPath, settings+testkit.ReadFile(s.host, s.configPath))
}

// start returns how long the agent took to be healthy.
func (s *service) start() time.Duration {
	program := thisProgram(s.host)
	began := time.Now()
	s.process = testkit.Start(s.host, program, asProduct, "run", "--config", s.configPath)
	for {
		_, err := s.fetch("/healthz")
		if err == nil {
			return time.Since(began)
		}
		if time.Since(began) > time.Minute {
			s.host.Fatalf("the agent did not start: %v", err)
		}
		time.Sleep(2 * time.Millisecond)
	}
}

func (s *service) stop() {
	code := s.process.Signal(s.host, syscall.SIGTERM)
	if code != 0 {
		s.host.Fatalf("the agent ended with %d", code)
	}
}

func (s *service) fetch(path string) (string, error) {
	response, err := http.Get("http://" + s.address + path)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s", path, response.Status)
	}
	return string(body), err
}

func (s *service) mustFetch(path string) string {
	body, err := s.fetch(path)
	testkit.Must(s.host, err)
	return body
}

func pointPage(point int) string { return "/point?point=weld&component=" + componentName(point) }

func (s *service) awaitMessages(count float64) {
	testkit.Eventually(s.host, "every message", func() bool {
		return s.query(`SELECT total(value) FROM counters WHERE name = 'messages'`) >= count
	})
}

func (s *service) procFile(name string) string {
	return testkit.ReadFile(s.host, fmt.Sprintf("/proc/%d/%s", s.process.PID(), name))
}

// peakMegabytes is the most resident memory that the agent has had.
func (s *service) peakMegabytes() float64 {
	return mustNumberAfter(s.host, s.procFile("status"), "VmHWM:") * 1024 / 1e6
}

// writtenBytes is what the agent has sent to the disk.
func (s *service) writtenBytes() float64 {
	return mustNumberAfter(s.host, s.procFile("io"), "\nwrite_bytes:")
}

func (s *service) cpuSeconds() float64 {
	const (
		ticksPerSecond = 100
		// These are the places of utime and stime, counted from the field after the program's name; see proc(5).
		userField   = 11
		systemField = 12
	)
	_, afterName, _ := strings.Cut(s.procFile("stat"), ") ")
	fields := strings.Fields(afterName)
	user, userErr := strconv.ParseFloat(fields[userField], 64)
	system, systemErr := strconv.ParseFloat(fields[systemField], 64)
	testkit.Must(s.host, errors.Join(userErr, systemErr))
	return (user + system) / ticksPerSecond
}

func (s *service) ledgerPath() string {
	return filepath.Join(filepath.Dir(s.configPath), "state", "ledger.db")
}

// query returns one number from the agent's ledger.
func (s *service) query(statement string) float64 {
	db, err := sql.Open("sqlite", "file:"+s.ledgerPath()+"?mode=ro")
	testkit.Must(s.host, err)
	defer db.Close()
	var number float64
	testkit.Must(s.host, db.QueryRow(statement).Scan(&number))
	return number
}
