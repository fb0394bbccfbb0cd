package web

import (
	"maps"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/result"
)

// setAsideReasons have a series from the start, as Prometheus's rate() misses the first increase of a new series.
// Any other reason gets one when it is first counted.
var setAsideReasons = []ingest.Reason{
	ingest.Malformed, ingest.BadTime, ingest.FarFuture, ingest.UnknownChannel, ingest.NotANumber,
	ingest.Impossible, ingest.Duplicate, ingest.Conflict, ingest.Late, ingest.Ambiguous,
	ingest.WrongUnit, ingest.UnknownAlias, ingest.Lost, ingest.BadQuality, ingest.Offline,
}

func metricsHandler(a *agent.Agent) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collector{a},
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
	)
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError})
}

// collector reads the agent at each scrape. It describes nothing in advance, as its series vary.
type collector struct{ agent *agent.Agent }

func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(metrics chan<- prometheus.Metric) {
	s := scrape{metrics: metrics}
	results, retired := c.agent.Points()
	for _, r := range results {
		s.addPoint(r)
	}
	s.gauge("retired_points", "Points with a record that are no longer configured.", float64(len(retired)))

	status, err := c.agent.Status()
	stalled := status.Stalled != nil || err != nil
	s.gauge("stalled", "1 while the disk is full or the ledger cannot be read.", flag(stalled))
	s.addInput(status)
	s.addOutputs(status)
}

// scrape sends metrics that share some labels.
type scrape struct {
	metrics chan<- prometheus.Metric
	labels  prometheus.Labels
}

// with returns a scrape that has one more label.
func (s scrape) with(name, value string) scrape {
	labels := prometheus.Labels{name: value}
	maps.Copy(labels, s.labels)
	return scrape{s.metrics, labels}
}

func (s scrape) send(kind prometheus.ValueType, name, help string, value float64) {
	description := prometheus.NewDesc("pipewarden_"+name, help, nil, s.labels)
	s.metrics <- prometheus.MustNewConstMetric(description, kind, value)
}

func (s scrape) gauge(name, help string, value float64) {
	s.send(prometheus.GaugeValue, name, help, value)
}

func (s scrape) counter(name, help string, count int64) {
	s.send(prometheus.CounterValue, name, help, float64(count))
}

func (s scrape) addInput(status agent.Status) {
	s.counter("messages_total", "Messages committed to the ledger.", status.Input.Messages)
	s.counter("samples_total", "Samples decoded from those messages.", status.Input.Samples)
	s.addSetAside(status.Input.SetAside)
	for _, source := range status.Sources {
		labelled := s.with("url", source.URL).with("client_id", source.ClientID)
		labelled.gauge("source_up", "1 while the source is subscribed.", flag(source.Problem == nil))
	}
	s.gauge("kafka_partitions", "Partitions that this agent owns.", float64(status.Partitions))
	s.counter("kafka_lost_records_total", "Records that Kafka deleted before they were counted.", status.LostRecords)
}

func (s scrape) addSetAside(counted map[ingest.Reason]int64) {
	counts := map[ingest.Reason]int64{}
	for _, reason := range setAsideReasons {
		counts[reason] = 0
	}
	maps.Copy(counts, counted)
	for reason, count := range counts {
		s.with("reason", string(reason)).counter("set_aside_total", "Samples and records set aside.", count)
	}
}

func (s scrape) addOutputs(status agent.Status) {
	for _, output := range status.Outputs {
		target := s.with("target", string(output.Target))
		target.gauge("output_failing", "1 while delivery to the target fails.", flag(output.Failing))
		target.gauge("outbox_waiting_bytes", "What waits for the target.", float64(output.WaitingBytes))
	}
	s.gauge("outbox_refused_bytes", "What a target will never take, and is set aside.", float64(status.RefusedBytes))
	s.counter("outbox_thinned_lines_total", "Trend lines dropped at the outbox's limit.", status.ThinnedLines)
}

func (s scrape) addPoint(r result.Result) {
	point := s.with("component", r.Component).with("point", r.Name)
	point.gauge("usage", "Share of creep-fatigue life used.", r.Usage)
	for _, m := range result.Mechanisms {
		point.gauge(m.Key(), m.Description, *m.Total(&r))
	}
	point.gauge("coverage", "Share of time that was monitored.", r.Coverage)
	point.gauge("degraded_seconds", "Time that rested on failed, substituted or doubted sensors.", 3600*r.DegradedHours)
	point.gauge("open_sensor_faults", "Sensor faults that have not ended.", float64(r.OpenFaults()))
	if r.Bandwidth != nil {
		point.gauge("bandwidth_hertz", "The fastest swing at the bore that can be seen.", *r.Bandwidth)
	}
	if years, known := r.YearsLeft(); known {
		point.gauge("years_left", "Years to the envelope at P10; +Inf beyond the horizon.", years)
	}
	point.gauge("steps", "Time steps used.", float64(r.Samples))
	if r.LastTime != nil {
		seconds := float64(r.LastTime.UnixNano()) / 1e9
		point.gauge("last_sample_timestamp_seconds", "Event time of the latest step.", seconds)
	}
	const firing = "1 while an alert of this level or a graver one fires."
	point.with("level", string(alerts.Warning)).gauge("alert_firing", firing, flag(r.Alert != ""))
	point.with("level", string(alerts.Critical)).gauge("alert_firing", firing, flag(r.Alert == alerts.Critical))
	for _, c := range r.Comparisons {
		point.with("model", c.Model).gauge("compared_usage", "Usage by a model that does not govern.", c.Usage)
	}
	for _, warning := range r.Warnings {
		point.with("code", warning.Code).gauge("warning", "1 for each warning on a result.", 1)
	}
}

func flag(on bool) float64 {
	if on {
		return 1
	}
	return 0
}
