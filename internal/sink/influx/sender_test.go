package influx_test

import (
	"compress/gzip"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/sink/influx"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
	"github.com/pipewarden/pipewarden/internal/store"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// flush sends lines through a fresh outbox, and reports what is left in it.
func flush(t *testing.T, settings configs.InfluxDB, lines string) (waiting, refused bool) {
	t.Helper()
	book, err := ledger.Open(t.TempDir())
	testkit.Must(t, err)
	defer book.Close()
	parcel := outbox.Parcel{Target: outbox.InfluxDB, Lines: []byte(lines)}
	testkit.Must(t, book.WriteLog(store.Log{Parcels: []outbox.Parcel{parcel}}))
	sender := influx.NewSender(&configs.Config{InfluxDB: &settings})
	defer sender.Close()
	courier := outbox.Dispatcher{Target: outbox.InfluxDB, Sender: sender, Queue: book, Log: slog.New(slog.DiscardHandler)}
	flushErr := courier.Flush(t.Context())
	counters, err := book.Counters()
	waitingBytes, refusedBytes := counters[outbox.InfluxDB.Counter()], counters[outbox.Refused.Counter()]
	testkit.Must(t, err)
	if (flushErr != nil) != (waitingBytes > 0) {
		t.Errorf("%d bytes wait after %v", waitingBytes, flushErr)
	}
	return waitingBytes > 0, refusedBytes > 0
}

func TestRepliesOfARealInfluxDB(t *testing.T) {
	server := testkit.InfluxDB(t)
	absent := configs.InfluxDB{URL: server.URL(), Bucket: "absent"}
	if waiting, refused := flush(t, absent, "m v=1 1\n"); !waiting || refused {
		t.Error("lines for a missing database must wait")
	}
	flush(t, configs.InfluxDB{URL: server.URL(), Bucket: "piping"}, "m v=1 1\n")
	piping := configs.InfluxDB{URL: server.URL(), Bucket: "piping"}
	if waiting, refused := flush(t, piping, "m v=\"text\" 2\nm v=3 3\n"); waiting || !refused {
		t.Error("a batch with a type conflict must be set aside")
	}
	if rows := server.Query(t, "SELECT v FROM m"); len(rows) != 2 {
		t.Errorf("the good lines are %v", rows)
	}
}

// InfluxDB 2 and 3 are not run here: a stand-in gives their status codes.
func TestRepliesOfAStandIn(t *testing.T) {
	const lines = "m v=1 1\nm v=2 2\nm v=3 3\n"
	for status, want := range map[int][2]bool{
		400: {true, false}, 401: {true, false}, 429: {true, false}, 503: {true, false},
		422: {false, true}, 413: {false, false},
	} {
		var stored strings.Builder
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			unzipped, err := gzip.NewReader(r.Body)
			if err != nil || r.Header.Get("Authorization") != "Token secret" || r.URL.Query().Get("org") != "plant" {
				t.Errorf("got %v for %v", err, r)
				return
			}
			body, _ := io.ReadAll(unzipped)
			if status != 413 || len(body) > 8 {
				w.WriteHeader(status)
				return
			}
			stored.WriteString(string(body) + "\n")
		}))
		waiting, refused := flush(t, configs.InfluxDB{URL: server.URL, Org: "plant", Bucket: "b", Token: "secret"}, lines)
		server.Close()
		if [2]bool{waiting, refused} != want || status == 413 && stored.String() != lines {
			t.Errorf("%d: waiting %v, refused %v, stored %q", status, waiting, refused, stored.String())
		}
	}
}
