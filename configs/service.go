package configs

import (
	"crypto/tls"
	"crypto/x509"
	"math"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/units"
)

var mqttSchemes = map[string]bool{"tcp": false, "mqtt": false, "ws": false, "ssl": true, "tls": true, "mqtts": true, "wss": true} // whether encrypted

// readService reads the keys that only the running agent acts on.
func readService(root node, config *Config) {
	config.StateDir = root.field("state_dir").filePath("state")

	config.Ledger, config.HTTP = readLedger(root.field("ledger")), readHTTP(root.field("http"))

	log := root.field("log")
	log.only("level", "format")
	_ = config.LogLevel.UnmarshalText([]byte(log.field("level").choice("info", "debug", "warn", "error"))) // choice reports a wrong one
	config.LogJSON = log.field("format").choice("text", "json") == "json"

	if n := root.field("broker"); n.anyGiven("listen") {
		config.Broker = readBroker(n)
	}
	for _, source := range root.field("sources").items() {
		source.only("mqtt", "kafka")
		mqtt, kafka := source.field("mqtt"), source.field("kafka")
		if kafka.given() {
			kafka.expect(config.Kafka == nil, "an agent joins one consumer group; list all the topics under one kafka source")
			config.Kafka = readKafka(kafka)
		}
		if mqtt.given() {
			config.Sources = append(config.Sources, readMQTT(mqtt, config))
		}
		source.expect(mqtt.given() || kafka.given(), "needs an mqtt or a kafka section")
	}
	if n := root.field("influxdb"); n.anyGiven("url") {
		config.InfluxDB = readInfluxDB(n)
	}
	if n := root.field("forward"); n.given() {
		config.Forward = readForward(n)
		n.expect(len(config.Sources) > 0, "passes on samples from MQTT, and there is no mqtt source")
		n.expect(config.Kafka == nil || !slices.Contains(config.Kafka.Topics, config.Forward.Topic), "must not write to a topic that this agent reads, or it would count each sample twice")
	}
	config.Notifiers = readNotifiers(root.field("alerts").field("notify"))
	config.Secrets = root.doc.secrets
}

func (n node) size(fallback int64) int64 {
	if !n.given() {
		return fallback
	}
	return int64(n.between(units.Size, "0 MiB", "1000 TiB"))
}

func readLedger(n node) Ledger {
	n.only("keep_samples", "samples_limit", "outbox_limit", "min_free", "commit_interval", "commit_messages")
	messages := n.field("commit_messages").number(10) // half of what Mosquitto sends ahead by default
	n.field("commit_messages").expect(messages >= 1 && messages <= 200 && messages == math.Trunc(messages), "must be a whole number from 1 to 200")
	return Ledger{
		KeepSamples: n.field("keep_samples").duration(30*day, 36500*day), CommitInterval: n.field("commit_interval").duration(250*time.Millisecond, 10*time.Second),
		SamplesLimit: n.field("samples_limit").size(4 << 30), OutboxLimit: n.field("outbox_limit").size(1 << 30), MinFree: n.field("min_free").size(64 << 20),
		CommitMessages: int(messages),
	}
}

func readHTTP(n node) HTTP {
	n.only("listen", "token", "token_file", "tls", "allow_anonymous")
	server := HTTP{Listen: n.field("listen").address("127.0.0.1:8080"), Token: n.secret("token"), TLS: readServerTLS(n)}
	n.field("token").expect(n.unused || server.Token != "" || !n.anyField("token", "token_file"), "is empty")
	n.guard(server.Listen, server.Token != "", "a token")
	return server
}

// guard refuses a server that the network can reach without credentials, unless that is asked for.
func (n node) guard(address string, protected bool, credentials string) {
	host, _, _ := net.SplitHostPort(address)
	local, allowed := strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback(), n.field("allow_anonymous").choice("false", "true") == "true"
	n.field("listen").expect(n.unused || local || protected || allowed, "is not loopback, so it needs %s; or set allow_anonymous: true", credentials)
}

func readServerTLS(parent node) *tls.Config {
	n := parent.field("tls")
	if !n.anyGiven("cert_file") {
		return nil
	}
	n.only("cert_file", "key_file")
	n.field("cert_file").required()
	return readTLS(n)
}

// address is host:port. With no host it is loopback: other interfaces must be asked for.
func (n node) address(fallback string) string {
	text := n.text(fallback)
	host, port, err := net.SplitHostPort(text)
	if _, portErr := strconv.ParseUint(port, 10, 16); (err != nil || portErr != nil) && !n.unused {
		n.fault("%q is not an address such as %s", text, fallback)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port)
}

// url never repeats the value in a fault, as it may hold a password.
func (n node) url(example string, schemeOK func(string) bool) *url.URL {
	parsed, err := url.Parse(strings.TrimSpace(n.text("")))
	switch {
	case n.unused:
	case err != nil || parsed.Hostname() == "" || !schemeOK(parsed.Scheme):
		n.fault("is not a URL such as %s", example)
	case parsed.User != nil || parsed.RawQuery != "":
		n.fault("must not hold credentials or a query, as it appears in logs; give them under their own keys")
	default:
		return parsed
	}
	return &url.URL{}
}

func readBroker(n node) *Broker {
	n.only("listen", "username", "password", "password_file", "tls", "allow_anonymous")
	broker := &Broker{TLS: readServerTLS(n), Listen: n.field("listen").address("127.0.0.1:1883"), Username: n.field("username").text(""), Password: n.secret("password")}
	n.expect(n.unused || (broker.Username == "") == (broker.Password == ""), "give both a username and a password, or neither")
	n.guard(broker.Listen, broker.Password != "", "a username and a password")
	return broker
}

func readMQTT(n node, config *Config) MQTT {
	n.only(append([]string{"url", "topics", "client_id", "username", "password", "password_file", "tls", "keepalive"}, formatKeys...)...)
	source := MQTT{Format: readFormat(n), ClientID: n.field("client_id").text(""), Username: n.field("username").text(""), Password: n.secret("password"), TLS: readClientTLS(n)}
	if source.KeepAlive = 30 * time.Second; n.field("keepalive").given() {
		source.KeepAlive = time.Duration(1e9 * n.field("keepalive").between(units.Duration, "2 s", "1 h"))
	}
	n.field("username").expect(source.Password == "" || source.Username != "", "is required with a password")
	if address := n.field("url"); address.given() {
		source.URL = address.brokerURL(source.TLS)
	} else {
		address.expect(config.Broker != nil, "is required, unless a broker section starts the embedded broker")
	}
	for _, topic := range n.field("topics").items() {
		source.Topics = append(source.Topics, topic.text(""))
		topic.expect(n.unused || validFilter(topic.text("")), "is not an MQTT topic filter: + and # stand for a whole level, and # comes last")
	}
	n.field("topics").expect(len(source.Topics) > 0, "is required")
	taken := slices.ContainsFunc(config.Sources, func(o MQTT) bool { return o.URL == source.URL && o.ClientID == source.ClientID })
	n.field("client_id").expect(!taken || n.unused, "must differ between sources on one broker, or they disconnect each other")
	return source
}

func (n node) brokerURL(security *tls.Config) string {
	parsed := n.url("tcp://127.0.0.1:1883 or ssl://broker:8883", func(scheme string) bool { _, ok := mqttSchemes[scheme]; return ok })
	encrypted := mqttSchemes[parsed.Scheme]
	n.expect(security == nil || encrypted || n.unused, "must start with ssl://, mqtts:// or wss:// for the tls section to take effect")
	if parsed.Port() == "" && parsed.Host != "" && !strings.HasPrefix(parsed.Scheme, "ws") {
		parsed.Host += map[bool]string{false: ":1883", true: ":8883"}[encrypted]
	}
	return parsed.String()
}

func validFilter(filter string) bool {
	levels := strings.Split(filter, "/")
	for i, level := range levels {
		if strings.ContainsAny(level, "+#") && level != "+" && (level != "#" || i < len(levels)-1) {
			return false
		}
	}
	return filter != ""
}

func readInfluxDB(n node) *InfluxDB {
	n.only("url", "org", "bucket", "token", "token_file", "tls", "trend_interval")
	n.field("url").required()
	n.field("bucket").required()
	influx := &InfluxDB{
		URL: n.field("url").url("http://127.0.0.1:8086", func(scheme string) bool { return scheme == "http" || scheme == "https" }).String(),
		Org: n.field("org").text(""), Bucket: n.field("bucket").text(""), Token: n.secret("token"), TLS: readClientTLS(n),
		TrendInterval: n.field("trend_interval").duration(time.Second, day),
	}
	n.field("trend_interval").expect(influx.TrendInterval >= time.Millisecond, "must be 1 ms or more")
	return influx
}

func readClientTLS(parent node) *tls.Config {
	n := parent.field("tls")
	if !n.anyGiven("ca_file", "cert_file", "server_name") {
		return nil
	}
	n.only("ca_file", "cert_file", "key_file", "server_name")
	return readTLS(n)
}

func readTLS(n node) *tls.Config {
	config := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: n.field("server_name").text("")}
	if authority := n.field("ca_file").file(); authority != nil {
		config.RootCAs = x509.NewCertPool()
		n.field("ca_file").expect(config.RootCAs.AppendCertsFromPEM(authority), "holds no PEM certificate")
	}
	certFile, keyFile := n.field("cert_file"), n.field("key_file")
	n.expect(certFile.given() == keyFile.given(), "give both cert_file and key_file, or neither")
	if certificate, key := certFile.file(), keyFile.file(); certificate != nil && key != nil {
		pair, err := tls.X509KeyPair(certificate, key)
		certFile.expect(err == nil, "%v", err)
		config.Certificates = []tls.Certificate{pair}
	}
	return config
}
