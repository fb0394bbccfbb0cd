package payload_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const (
	double  = 10
	rebirth = "spBv1.0/g/NCMD/n"
)

// host reads one node's messages, and stores its memory as the agent does.
type host struct {
	t       testkit.T
	format  payload.Format
	decoder *payload.Decoder
	memory  []byte
	writes  int
	now     int64 // milliseconds; it follows the messages' times, and never goes back
}

func newHost(t testkit.T, format payload.Format) *host {
	return &host{t: t, format: format, decoder: payload.NewDecoder(format)}
}

func sparkplugHost(t testkit.T) *host { return newHost(t, payload.Format{Name: payload.Sparkplug}) }

func (h *host) take(m payload.Message) payload.Decoded {
	d := h.decoder.Decode(m)
	if memory, changed := h.decoder.Memory(); changed {
		h.memory = memory
		h.writes++
	}
	return d
}

func (h *host) restart() {
	h.decoder = payload.NewDecoder(h.format)
	testkit.Must(h.t, h.decoder.Recall(h.memory))
}

func (h *host) send(topic string, at int64, seq int, metrics ...testkit.Proto) payload.Decoded {
	h.now = max(h.now, at)
	body := testkit.Sparkplug(at, seq, metrics...)
	return h.take(payload.Message{Topic: "spBv1.0/g/" + topic, Body: body, Arrival: h.now * 1e6})
}

func (h *host) expect(want, topic string, at int64, seq int, metrics ...testkit.Proto) {
	h.t.Helper()
	if d := h.send(topic, at, seq, metrics...); show(d) != want {
		h.t.Fatalf("%s at %d gives %q %v, want %q", topic, at, show(d), d.Rejections, want)
	}
}

func declared(name string, alias uint64, value float64) testkit.Proto {
	return testkit.Declared(name, alias, double).Double(value)
}

func aliased(alias uint64, value float64) testkit.Proto { return testkit.Aliased(alias).Double(value) }

func property(metric testkit.Proto, key string, value testkit.Proto) testkit.Proto {
	keys := testkit.Proto{}.Bytes(1, []byte("other")).Bytes(1, []byte(key))
	return metric.Bytes(9, keys.Bytes(2, nil).Bytes(2, value))
}

func TestSparkplugValues(t *testing.T) {
	h := sparkplugHost(t)
	none := testkit.Proto{}
	instance := func(members testkit.Proto) testkit.Proto { return none.Bytes(2, members) }
	member := none.Bytes(1, []byte("x"))
	h.expect("tc@1000=1degC raw@1000=-2 udt/x@1000=-3", "NBIRTH/n", 1000, 0, testkit.BdSeq(0),
		property(declared("TC", 1, 1), "engUnit", none.Bytes(8, []byte("degC"))),
		testkit.Declared("raw", 2, 2).Varint(10, 0xfffe),
		testkit.Declared("def", 9, 19).Bytes(18, instance(member.Varint(10, 1)).Varint(5, 1)),
		testkit.Declared("udt", 3, 19).Bytes(18, instance(member.Varint(4, 1).Varint(10, 0xfd))))
	h.expect("raw@2000=-4 udt/x@1900=-5", "NDATA/n", 2000, 1,
		testkit.Aliased(2).Varint(10, 0xfffffffc),
		testkit.Aliased(3).Varint(3, 1900).Bytes(18, instance(member.Varint(10, 0xfb))))
	h.expect("tc@3000=2degC:disowned tc@3000=3degC tc@3000=NaNdegC", "NDATA/n", 3000, 2,
		property(aliased(1, 2), "Quality", none.Varint(3, 500)),
		property(aliased(1, 3), "Quality", none.Varint(3, 192)),
		aliased(1, 0).Varint(7, 1))
	h.expect("tc@1500=4degC bad_time", "NDATA/n", 4000, 3,
		aliased(1, 4).Varint(3, 1500).Varint(5, 1),
		aliased(1, 5).Varint(5, 1))
	h.expect("b@9000=1 ambiguous", "DBIRTH/n/d", 9000, 4, declared("b", 4, 1).Varint(3, 20), declared("tc", 5, 1))
	h.expect("", "NCMD/n", 9000, -1, aliased(1, 9))
	h.expect("", "DCMD/n/d", 9000, -1, aliased(1, 9))
}

func TestAnUnknownAliasAsksForBirthsButSeldom(t *testing.T) {
	h := sparkplugHost(t)
	d := h.send("DDATA/n/d", 1000, 7, aliased(1, 1), aliased(2, 1))
	command := testkit.Proto{}.Bytes(1, []byte("Node Control/Rebirth")).Varint(3, 1000).Varint(4, 11).Varint(14, 1)
	request := testkit.Sparkplug(1000, -1, command)
	if show(d) != "unknown_alias unknown_alias "+rebirth || !bytes.Equal(d.Replies[0].Body, request) {
		t.Fatalf("%s %x", show(d), d.Replies)
	}
	h.expect("unknown_alias", "NDATA/n", 30_000, 8, testkit.Proto{}.Bytes(1, []byte("raw")).Varint(10, 0xfffe))
	h.expect("unknown_alias "+rebirth, "NDATA/n", 31_000, 9, aliased(1, 1))
	quiet := newHost(t, payload.Format{Name: payload.Sparkplug, NoRebirth: true})
	quiet.expect("unknown_alias", "NDATA/n", 1000, 9, aliased(1, 1))
}

func TestAliasesSurviveARestartAndDataWritesNothing(t *testing.T) {
	h := sparkplugHost(t)
	h.send("NBIRTH/n", 1000, 0, testkit.BdSeq(4))
	h.send("DBIRTH/n/d", 1000, 1, declared("a", 1, 0))
	for seq := 2; seq < 600; seq++ {
		h.expect(fmt.Sprintf("a@%d000=1", seq), "DDATA/n/d", int64(seq)*1000, seq, aliased(1, 1))
	}
	h.restart()
	h.expect("a@699999=NaN:missed a@700000=2 "+rebirth, "DDATA/n/d", 700_000, 9, aliased(1, 2))
	h.expect("a@799999=NaN:missed a@800000=3 lost "+rebirth, "DDATA/n/d", 800_000, 12, aliased(1, 3))
	h.expect("a@700000=2", "DDATA/n/d", 700_000, 9, aliased(1, 2))
	h.expect("a@801000=4", "DDATA/n/d", 801_000, 13, aliased(1, 4))
	if h.writes != 2 {
		t.Errorf("two births made %d writes", h.writes)
	}
	for _, damaged := range [][]byte{{2}, h.memory[:len(h.memory)-1], append([]byte{1, 0}, h.memory[2:]...)} {
		if payload.NewDecoder(h.format).Recall(damaged) == nil {
			t.Errorf("%x is recalled", damaged)
		}
	}
}

// The numbers are the specification's: Int8, Int16, Int32 and Int64 are 1 to 4, and UInt32 is 7.
func TestStoredDataTypesKeepTheirMeanings(t *testing.T) {
	const sent = 0x8000_8080
	for datatype, want := range map[uint32]float64{1: -0x80, 2: -0x7f80, 3: -0x7fff_7f80, 4: sent, 7: sent} {
		metric := format1.DecoderMetric{Name: "a", Alias: new(uint64(1)), Type: datatype}
		node := format1.DecoderNode{
			Births: []*format1.DecoderBirth{{Time: 1e9, Metrics: []format1.DecoderMetric{metric}}},
			Born:   []int64{1e9},
		}
		h := sparkplugHost(t)
		h.memory = format1.EncodeDecoderMemory(format1.DecoderMemory{
			Nodes: map[string]*format1.DecoderNode{"g/n": &node},
		})
		h.restart()
		h.expect(fmt.Sprintf("a@2000=%g", want), "NDATA/n", 2000, -1, testkit.Aliased(1).Varint(11, sent))
	}
}

func TestDeathsAndOldMessagesThatComeAgain(t *testing.T) {
	h := sparkplugHost(t)
	h.send("NBIRTH/n", 1000, 0, testkit.BdSeq(0), declared("a", 1, 0))
	h.send("DBIRTH/n/d", 1000, 1, declared("b", 2, 0))
	h.expect("b@2000=NaN:died", "DDEATH/n/d", 2000, 2)
	h.now = 5000
	h.expect("a@5000=NaN:died b@5000=NaN:died", "NDEATH/n", 900, -1, testkit.BdSeq(0))
	h.expect("c@7000=0", "NBIRTH/n", 7000, 0, testkit.BdSeq(1), declared("c", 1, 0))
	h.expect("unknown_alias "+rebirth, "DDATA/n/d", 7500, 1, aliased(2, 1)) // the device was not born again
	h.restart()
	h.expect("a@1000=0", "NBIRTH/n", 1000, 0, testkit.BdSeq(0), declared("a", 1, 0))
	h.expect("b@1500=5", "DDATA/n/d", 1500, 2, aliased(2, 5))
	h.expect("unknown_alias "+rebirth, "NDATA/n", 1600, 3, aliased(1, 5)) // it has had two meanings
	h.expect("", "NDEATH/n", 900, -1, testkit.BdSeq(0))
	h.expect("c@7999=NaN:missed c@8000=6", "NDATA/n", 8000, 2, aliased(1, 6))
	h.now = 9000
	h.expect("c@9000=NaN:died", "NDEATH/n", 6900, -1, testkit.BdSeq(1))
	h.expect("", "NDEATH/n", 6900, -1, testkit.BdSeq(1))

	// It boots with its clock set back, and other aliases.
	h.expect("e@6000=0", "NBIRTH/n", 6000, 0, testkit.BdSeq(0), declared("e", 1, 0))
	h.expect("e@7700=1", "NDATA/n", 7700, 1, aliased(1, 1))
}

func TestANodeWhoseClockIsSetBackGoesOn(t *testing.T) {
	h := sparkplugHost(t)
	h.send("NBIRTH/n", 900_000, 0, testkit.BdSeq(0), declared("a", 1, 0))
	h.expect("a@1000=1", "NDATA/n", 1000, 1, aliased(1, 1))

	// It boots with no death seen, an earlier time and another alias.
	h = sparkplugHost(t)
	h.send("NBIRTH/n", 900_000, 0, testkit.BdSeq(0), declared("a", 1, 0))
	h.send("NDATA/n", 901_000, 1, aliased(1, 1))
	h.expect("b@899000=0 "+rebirth, "NBIRTH/n", 899_000, 0, testkit.BdSeq(0), declared("b", 1, 0))
	h.expect("unknown_alias", "NDATA/n", 902_000, 1, aliased(1, 1))
	h.expect("b@963000=2", "NDATA/n", 963_000, 2, aliased(1, 2))
}

// Each session gives the alias to another channel, and each value says which.
func TestNoRedeliveryMisreadsAnAlias(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		h := sparkplugHost(t)
		var sent []func() payload.Decoded
		var at int64
		send := func(topic string, seq int, metrics ...testkit.Proto) {
			at += 1000
			when := at
			sent = append(sent, func() payload.Decoded { return h.send(topic, when, seq, metrics...) })
			fresh := len(sent) - 1
			repeats := rapid.SliceOfN(rapid.IntRange(0, fresh), 0, 2).Draw(t, "repeats")
			for _, i := range append([]int{fresh}, repeats...) {
				d := sent[i]()
				values := 0
				for _, s := range d.Samples {
					switch {
					case s.Mark == ingest.Died && i != fresh:
						t.Fatalf("an old death counts again: %s", show(d))
					case s.Mark == 0 && s.Channel != fmt.Sprint(s.Value):
						t.Fatalf("misread: %s", show(d))
					case s.Mark == 0:
						values++
					}
				}
				if i == fresh && topic[0] == 'D' && values != 1 {
					t.Fatalf("a new value is lost: %s %v", show(d), d.Rejections)
				}
				if rapid.IntRange(0, 5).Draw(t, "crash") == 0 {
					h.restart()
				}
			}
		}
		for session := range rapid.IntRange(1, 6).Draw(t, "sessions") {
			send("NBIRTH/n", 0, testkit.BdSeq(uint64(session)))
			send("DBIRTH/n/d", 1, declared(fmt.Sprint(session), 1, float64(session)))
			for seq := range rapid.IntRange(0, 4).Draw(t, "data") {
				send("DDATA/n/d", 2+seq, aliased(1, float64(session)))
			}
			if rapid.Bool().Draw(t, "dies") {
				send("NDEATH/n", -1, testkit.BdSeq(uint64(session)))
			}
		}
	})
}

func TestRememberedAliasesAreBounded(t *testing.T) {
	h := newHost(t, payload.Format{Name: payload.Sparkplug, Channel: "{node}/{name}"})
	var metrics []testkit.Proto
	for alias := range uint64(70_000) {
		metrics = append(metrics, declared(fmt.Sprint(alias), alias, 1))
	}
	for node, kept := range []bool{true, true, false} {
		topic := fmt.Sprint("spBv1.0/g/NBIRTH/", node)
		d := h.decoder.Decode(payload.Message{Topic: topic, Body: testkit.Sparkplug(1000, 0, metrics...)})
		if len(d.Samples) != len(metrics) || kept != (len(d.Rejections) == 0) {
			t.Fatalf("node %d: %d samples, %v", node, len(d.Samples), d.Rejections)
		}
	}
	if got := show(h.send("NDATA/2", 2000, 1, aliased(5, 1))); !strings.HasPrefix(got, "unknown_alias") {
		t.Error(got)
	}
}
