package agent

import (
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/sink/influx"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// healthInterval is how often the agent tells InfluxDB how it is doing.
const healthInterval = 30 * time.Second

// The names of the ledger's counters of input. They are part of the stored format.
const (
	messagesCounter = "messages"
	samplesCounter  = "samples"
	setAsideCounter = "set_aside." // followed by the reason
	lostCounter     = "kafka.lost_records"
)

// Input accounts for everything that this agent has received over its ledger's life.
type Input struct {
	Messages int64                   `json:"messages"`
	Samples  int64                   `json:"samples"`
	SetAside map[ingest.Reason]int64 `json:"set_aside"`
}

// Status is how the agent itself is doing.
type Status struct {
	Stalled      error // why no message is being taken, or nil
	Sources      []SourceStatus
	Outputs      []OutputStatus
	Input        Input
	RefusedBytes int64 // that InfluxDB will never take
	ThinnedLines int64
	Partitions   int   // of Kafka, that this agent owns
	LostRecords  int64 // that Kafka deleted unread
}

// OutputStatus is how delivery to one target is doing.
type OutputStatus struct {
	Target       outbox.Target
	Failing      bool
	WaitingBytes int64
}

// current returns the latest session, which is an empty one if the disk has been full since the start.
func (a *Agent) current() (s *session, stalled error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.session == nil {
		return &session{config: a.config, ledger: a.ledger, results: newResultCache(nil)}, a.stalled
	}
	return a.session, a.stalled
}

// Config returns the configuration in force.
func (a *Agent) Config() *configs.Config {
	s, _ := a.current()
	return s.config
}

// Broker returns the settings of the embedded broker, which must be running.
func (a *Agent) Broker() configs.Broker {
	s, _ := a.current()
	return s.broker.Settings
}

// Points returns the result of every configured point, in order, and the last results of those that no longer are.
func (a *Agent) Points() (configured, retired []result.Result) {
	s, _ := a.current()
	return s.results.configured(), s.results.retired()
}

// Alerts returns the latest changes of alert state, newest first.
func (a *Agent) Alerts(limit int) ([]alerts.Alert, error) { return a.ledger.Alerts(limit) }

// Status returns all that it can, even with an error.
func (a *Agent) Status() (Status, error) {
	s, stalled := a.current()
	status, err := s.status()
	status.Stalled = stalled
	return status, err
}

func (s *session) status() (Status, error) {
	counters, err := s.ledger.Counters()
	status := Status{
		Input:        inputOf(counters),
		RefusedBytes: counters[outbox.Refused.Counter()],
		ThinnedLines: counters[ledger.ThinnedCounter],
		LostRecords:  counters[lostCounter],
	}
	if s.member != nil {
		status.Partitions = int(s.member.partitions.Load())
	}
	for _, subscription := range s.subscriptions {
		status.Sources = append(status.Sources, subscription.current())
	}
	for _, d := range s.dispatchers {
		status.Outputs = append(status.Outputs, OutputStatus{d.Target, d.Failing(), counters[d.Target.Counter()]})
	}
	return status, err
}

func inputOf(counters map[string]int64) Input {
	in := Input{
		Messages: counters[messagesCounter], Samples: counters[samplesCounter], SetAside: map[ingest.Reason]int64{},
	}
	for name, value := range counters {
		if reason, found := strings.CutPrefix(name, setAsideCounter); found {
			in.SetAside[ingest.Reason(reason)] = value
		}
	}
	return in
}

// reportHealth adds a line to the next commit of the ledger's loop, on whose goroutine it must run.
func (s *session) reportHealth(now time.Time) error {
	if s.config.InfluxDB == nil || now.Sub(s.lastHealth).Abs() < healthInterval {
		return nil
	}
	s.lastHealth = now
	status, err := s.status()
	if err != nil {
		return err
	}
	health := influx.Health{
		Agent: s.ledger.AgentID, Messages: status.Input.Messages, Samples: status.Input.Samples,
		Partitions: int64(status.Partitions),
	}
	for reason, count := range status.Input.SetAside {
		if reason != ingest.Duplicate {
			health.SetAside += count
		}
	}
	for _, source := range status.Sources {
		if source.Problem != nil {
			health.SourcesDown++
		}
	}
	for _, output := range status.Outputs {
		health.OutboxBytes += output.WaitingBytes
	}
	s.ledgerLoop.origin.lines.Health(health, now)
	return nil
}
