package influx

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	influxdb2 "github.com/influxdata/influxdb-client-go/v2"
	"github.com/influxdata/influxdb-client-go/v2/api"
	influxhttp "github.com/influxdata/influxdb-client-go/v2/api/http"
	influxlog "github.com/influxdata/influxdb-client-go/v2/log"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

// searchDepth bounds the halvings that look for the bad lines of a batch whose good ones are stored already.
const searchDepth = 6

func init() { influxlog.Log = nil } // the client would print past our log

// Sender writes lines to InfluxDB. It uses blocking writes: the client's
// asynchronous writer drops points during an outage.
type Sender struct {
	connections *http.Client
	writer      api.WriteAPIBlocking
	redact      func(string) string
}

// NewSender does not connect; InfluxDB may be down for as long as it likes.
func NewSender(config *configs.Config) *Sender {
	settings := config.InfluxDB
	options := influxdb2.DefaultOptions().SetTLSConfig(settings.TLS)
	connections := options.HTTPClient()
	options.HTTPOptions().SetHTTPDoer(compressor{connections})
	client := influxdb2.NewClientWithOptions(settings.URL, settings.Token, options)
	writer := client.WriteAPIBlocking(settings.Org, settings.Bucket)
	return &Sender{connections: connections, writer: writer, redact: config.Redact}
}

// Close drops idle connections.
func (s *Sender) Close() { s.connections.CloseIdleConnections() }

// Send writes every line that InfluxDB will take, and returns the rest.
func (s *Sender) Send(ctx context.Context, lines []byte) ([]outbox.Refusal, error) {
	return s.send(ctx, bytes.TrimSuffix(lines, []byte("\n")), 0)
}

// send halves a batch that is refused until the bad lines stand alone. A line written twice overwrites itself.
func (s *Sender) send(ctx context.Context, lines []byte, depth int) ([]outbox.Refusal, error) {
	err := s.writer.WriteRecord(ctx, string(lines))
	reply, ok := errors.AsType[*influxhttp.Error](err)
	if !ok || reply.StatusCode == 0 {
		return nil, err
	}
	answer := fmt.Sprintf("%d %.500s", reply.StatusCode, s.redact(reply.Error()))
	if !blamesLines(reply.StatusCode, answer) {
		pause := time.Duration(min(reply.RetryAfter, 1e6)) * time.Second
		return nil, outbox.RetryAfter{Err: errors.New("status " + answer), Pause: pause}
	}
	partial := strings.Contains(answer, partialWrite)
	middle := bytes.LastIndexByte(lines[:len(lines)/2], '\n')
	if middle < 0 {
		middle = bytes.IndexByte(lines, '\n')
	}
	if middle < 0 || partial && depth >= searchDepth {
		return []outbox.Refusal{{Lines: lines, Answer: answer}}, nil
	}
	first, err := s.send(ctx, lines[:middle], depth+1)
	if err != nil {
		return nil, err
	}
	second, err := s.send(ctx, lines[middle+1:], depth+1)
	return append(first, second...), err
}

// partialWrite in an answer means that the batch's other lines are stored.
const partialWrite = "partial write"

// blamesLines reports whether an answer is about some lines of the batch, so that sending them again cannot help.
func blamesLines(status int, answer string) bool {
	switch status {
	case http.StatusUnprocessableEntity, http.StatusRequestEntityTooLarge:
		return true
	case http.StatusBadRequest:
		// Any other 400, such as a missing organisation, is mended by configuration, and must not drain the outbox.
		return strings.Contains(answer, partialWrite) || strings.Contains(answer, "unable to parse") ||
			strings.Contains(answer, "field type conflict")
	}
	return false
}
