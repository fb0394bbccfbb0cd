package configs

import (
	"log/slog"
	"math"
	"time"
)

// readService reads the keys that only the running agent acts on.
func readService(root node, config *Config) {
	root.setDefaults(defaults{"state_dir": "state"})
	config.StateDir = root.field("state_dir").filePath()
	config.Ledger = readLedger(root.field("ledger"))
	config.HTTP = readHTTP(root.field("http"))
	config.LogLevel, config.LogJSON = readLog(root.field("log"))
	if n := root.field("broker"); n.givenAsSection("listen") {
		config.Broker = readBroker(n)
	}
	readSources(root.field("sources"), config)
	if n := root.field("influxdb"); n.givenAsSection("url") {
		config.InfluxDB = readInfluxDB(n)
	}
	if n := root.field("forward"); n.given() {
		config.Forward = readForward(n, config)
	}
	config.Notifiers = readNotifiers(root.field("alerts").field("notify"))
}

func readLedger(n node) Ledger {
	n.only("keep_samples", "samples_limit", "outbox_limit", "min_free", "commit_interval", "commit_messages")
	n.setDefaults(defaults{
		"keep_samples":    "30 d",
		"samples_limit":   "4 GiB",
		"outbox_limit":    "1 GiB",
		"min_free":        "64 MiB",
		"commit_interval": "250 ms",
		"commit_messages": "10", // half of what Mosquitto sends ahead by default
	})
	messages := n.field("commit_messages").number(1)
	valid := messages >= 1 && messages <= 200 && messages == math.Trunc(messages)
	n.field("commit_messages").expect(valid, "must be a whole number from 1 to 200")
	return Ledger{
		KeepSamples:    n.field("keep_samples").duration(36500 * day),
		CommitInterval: n.field("commit_interval").duration(10 * time.Second),
		SamplesLimit:   n.field("samples_limit").size(),
		OutboxLimit:    n.field("outbox_limit").size(),
		MinFree:        n.field("min_free").size(),
		CommitMessages: int(messages),
	}
}

func readLog(n node) (level slog.Level, asJSON bool) {
	n.only("level", "format")
	n.setDefaults(defaults{"level": "info", "format": "text"})
	name := n.field("level").choice("info", "debug", "warn", "error")
	_ = level.UnmarshalText([]byte(name)) // A wrong name is a fault already.
	return level, n.field("format").choice("text", "json") == "json"
}

func readHTTP(n node) HTTP {
	n.only("listen", "token", "token_file", "tls", "allow_anonymous")
	server := HTTP{
		Listen: readListen(n, "127.0.0.1:8080"),
		Token:  n.secret("token"),
		TLS:    readServerTLS(n.field("tls")),
	}
	if n.anyGiven("token", "token_file") {
		n.field("token").expect(n.offline || server.Token != "", "is empty")
	}
	checkExposure(n, server.Listen, server.Token != "", "a token")
	return server
}

func readBroker(n node) *Broker {
	n.only("listen", "username", "password", "password_file", "tls", "allow_anonymous")
	broker := &Broker{
		TLS:      readServerTLS(n.field("tls")),
		Listen:   readListen(n, "127.0.0.1:1883"),
		Username: n.field("username").text(),
		Password: n.secret("password"),
	}
	bothOrNeither := (broker.Username == "") == (broker.Password == "")
	n.expect(n.offline || bothOrNeither, "give both a username and a password, or neither")
	checkExposure(n, broker.Listen, broker.Password != "", "a username and a password")
	return broker
}

func readInfluxDB(n node) *InfluxDB {
	n.only("url", "org", "bucket", "token", "token_file", "tls", "trend_interval")
	n.setDefaults(defaults{"trend_interval": "1 s"})
	n.field("url").required()
	n.field("bucket").required()
	influx := &InfluxDB{
		URL:           n.field("url").url("http://127.0.0.1:8086", httpSchemes).String(),
		Org:           n.field("org").text(),
		Bucket:        n.field("bucket").text(),
		Token:         n.secret("token"),
		TLS:           readClientTLS(n.field("tls")),
		TrendInterval: n.field("trend_interval").duration(day),
	}
	n.field("trend_interval").expect(influx.TrendInterval >= time.Millisecond, "must be 1 ms or more")
	return influx
}
