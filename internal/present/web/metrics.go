package web

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Every reason is exported from the start, as rate() misses a series' first increase.
var reasons = []ingest.Reason{
	ingest.Malformed, ingest.BadTime, ingest.FarFuture, ingest.UnknownChannel, ingest.NotANumber,
	ingest.Impossible, ingest.Duplicate, ingest.Conflict, ingest.Late, ingest.BadQuality, ingest.Offline,
}

func metricsHandler(a *agent.Agent) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{a}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError})
}

// collector reads the agent at each scrape. It describes nothing in advance, as its series vary.
type collector struct{ agent *agent.Agent }

func (collector) Describe(chan<- *prometheus.Desc) {}

type scrape chan<- prometheus.Metric

func (s scrape) add(kind prometheus.ValueType, name, help string, value float64, labels prometheus.Labels) {
	s <- prometheus.MustNewConstMetric(prometheus.NewDesc("pipewarden_"+name, help, nil, labels), kind, value)
}

func (c collector) Collect(metrics chan<- prometheus.Metric) {
	s := scrape(metrics)
	results, retired := c.agent.Points()
	status, err := c.agent.Status()
	input := status.Input
	s.add(prometheus.GaugeValue, "retired_points", "Points with a record that are no longer configured.", float64(len(retired)), nil)
	s.add(prometheus.GaugeValue, "stalled", "1 while the disk is full or the ledger cannot be read.", flag(status.Stalled != nil || err != nil), nil)
	for _, r := range results {
		s.addPoint(r)
	}
	s.add(prometheus.CounterValue, "messages_total", "Messages committed to the ledger.", float64(input.Messages), nil)
	s.add(prometheus.CounterValue, "samples_total", "Samples decoded from those messages.", float64(input.Samples), nil)
	for _, reason := range reasons {
		s.add(prometheus.CounterValue, "set_aside_total", "Samples and records set aside.", float64(input.SetAside[reason]), prometheus.Labels{"reason": string(reason)})
	}
	for _, source := range status.Sources {
		s.add(prometheus.GaugeValue, "source_up", "1 while the source is subscribed.", flag(source.Problem == nil), prometheus.Labels{"url": source.URL, "client_id": source.ClientID})
	}
	for _, output := range status.Outputs {
		target := prometheus.Labels{"target": string(output.Target)}
		s.add(prometheus.GaugeValue, "output_failing", "1 while delivery to the target fails.", flag(output.Failing), target)
		s.add(prometheus.GaugeValue, "outbox_waiting_bytes", "What waits for the target.", float64(output.WaitingBytes), target)
	}
	s.add(prometheus.GaugeValue, "kafka_partitions", "Partitions that this agent owns.", float64(status.Partitions), nil)
	s.add(prometheus.CounterValue, "kafka_lost_records_total", "Records that Kafka deleted before they were counted.", float64(status.LostRecords), nil)
	s.add(prometheus.GaugeValue, "outbox_refused_bytes", "What a target will never take, and is set aside.", float64(status.RefusedBytes), nil)
	s.add(prometheus.CounterValue, "outbox_thinned_lines_total", "Trend lines dropped at the outbox's limit.", float64(status.ThinnedLines), nil)
}

func (s scrape) addPoint(r result.Result) {
	point := prometheus.Labels{"component": r.Component, "point": r.Name}
	with := func(name, value string) prometheus.Labels {
		return prometheus.Labels{"component": r.Component, "point": r.Name, name: value}
	}
	s.add(prometheus.GaugeValue, "usage", "Share of creep-fatigue life used.", r.Usage, point)
	s.add(prometheus.GaugeValue, "fatigue_damage", "Fatigue damage, booked and open.", r.FatigueDamage, point)
	s.add(prometheus.GaugeValue, "creep_damage", "Creep damage.", r.CreepDamage, point)
	s.add(prometheus.GaugeValue, "coverage", "Share of time that was monitored.", r.Coverage, point)
	s.add(prometheus.GaugeValue, "degraded_seconds", "Time that rested on failed, substituted or doubted sensors.", 3600*r.DegradedHours, point)
	s.add(prometheus.GaugeValue, "open_sensor_faults", "Sensor faults that have not ended.", float64(r.OpenFaults()), point)
	if r.Bandwidth != nil {
		s.add(prometheus.GaugeValue, "bandwidth_hertz", "The fastest swing at the bore that can be seen.", *r.Bandwidth, point)
	}
	if years, known := r.YearsLeft(); known {
		s.add(prometheus.GaugeValue, "years_left", "Years to the envelope at P10; +Inf beyond the horizon.", years, point)
	}
	s.add(prometheus.GaugeValue, "steps", "Time steps used.", float64(r.Samples), point)
	if r.LastTime != nil {
		s.add(prometheus.GaugeValue, "last_sample_timestamp_seconds", "Event time of the latest step.", float64(r.LastTime.UnixNano())/1e9, point)
	}
	s.add(prometheus.GaugeValue, "alert_firing", "1 while an alert of this level or a graver one fires.", flag(r.Alert != ""), with("level", string(alerts.Warning)))
	s.add(prometheus.GaugeValue, "alert_firing", "1 while an alert of this level or a graver one fires.", flag(r.Alert == alerts.Critical), with("level", string(alerts.Critical)))
	for _, c := range r.Comparisons {
		s.add(prometheus.GaugeValue, "compared_usage", "Usage by a model that does not govern.", c.Usage, with("model", c.Model))
	}
	for _, warning := range r.Warnings {
		s.add(prometheus.GaugeValue, "warning", "1 for each warning on a result.", 1, with("code", warning.Code))
	}
}

func flag(on bool) float64 {
	if on {
		return 1
	}
	return 0
}
