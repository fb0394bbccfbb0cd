package testkit

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
)

// Server is a real server on loopback, whose data survives Stop and Start.
type Server struct {
	Address string

	program string
	args    []string
	process *Process
}

// Start starts the server and waits for its port.
func (s *Server) Start(t Host) {
	t.Helper()
	s.process = Start(t, s.program, s.args...)
	awaitPort(t, s.Address)
}

// Stop shuts the server down in good order.
func (s *Server) Stop(t Host) {
	t.Helper()
	s.process.Signal(t, syscall.SIGTERM)
}

// Mosquitto starts a broker. With no settings it admits anyone.
func Mosquitto(t Host, settings string) *Server {
	t.Helper()
	dir := t.TempDir()
	s := &Server{Address: FreeAddress(t), program: findProgram(t, "mosquitto")}
	_, port, _ := net.SplitHostPort(s.Address)
	if settings == "" {
		settings = "allow_anonymous true"
	}
	if !strings.Contains(settings, "max_queued_messages") {
		settings += "\nmax_queued_messages 100000"
	}
	if os.Geteuid() == 0 {
		settings += "\nuser root"
	}
	s.args = []string{"-c", WriteFile(t, dir, "mosquitto.conf", fmt.Sprintf(
		"persistence true\npersistence_location %s/\nlistener %s 127.0.0.1\n%s\n", dir, port, settings))}
	s.Start(t)
	return s
}

// MosquittoPasswords writes a password file with one user.
func MosquittoPasswords(t Host, user, password string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "passwords")
	Must(t, exec.Command(findProgram(t, "mosquitto_passwd"), "-c", "-b", path, user, password).Run())
	return path
}

// Influx is an InfluxDB 1.8 server with a database called piping.
type Influx struct{ Server }

// InfluxDB starts a server.
func InfluxDB(t Host) *Influx {
	t.Helper()
	dir := t.TempDir()
	s := &Influx{Server{Address: FreeAddress(t), program: findProgram(t, "influxd")}}
	s.args = []string{"run", "-config", WriteFile(t, dir, "influxdb.conf", fmt.Sprintf(`
reporting-disabled = true
bind-address = %[2]q
[meta]
dir = "%[1]s/meta"
[data]
dir = "%[1]s/data"
wal-dir = "%[1]s/wal"
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = %[3]q
log-enabled = false
`, dir, FreeAddress(t), s.Address))}
	s.Start(t)
	s.Query(t, "CREATE DATABASE piping")
	return s
}

// URL is the server's base URL.
func (s *Influx) URL() string { return "http://" + s.Address }

// Query runs InfluxQL, and returns the rows of all series with their tags.
func (s *Influx) Query(t Host, query string) (rows []map[string]any) {
	t.Helper()
	response, err := http.PostForm(s.URL()+"/query", url.Values{"db": {"piping"}, "q": {query}})
	Must(t, err)
	defer response.Body.Close()
	var body struct {
		Error   string
		Results []struct {
			Error  string
			Series []struct {
				Tags    map[string]string
				Columns []string
				Values  [][]any
			}
		}
	}
	Must(t, json.NewDecoder(response.Body).Decode(&body))
	if body.Error != "" || body.Results[0].Error != "" {
		t.Fatalf("%s: %+v", query, body)
	}
	for _, series := range body.Results[0].Series {
		for _, values := range series.Values {
			row := map[string]any{}
			for name, value := range series.Tags {
				row[name] = value
			}
			for i, name := range series.Columns {
				row[name] = values[i]
			}
			rows = append(rows, row)
		}
	}
	return rows
}
