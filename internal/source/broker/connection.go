package broker

import (
	"bytes"
	"crypto/tls"
	"errors"
	"net"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
)

// Connection reaches a broker with the given settings from its own machine.
func Connection(settings configs.Broker) mqtt.Connection {
	address := settings.Listen
	host, port, err := net.SplitHostPort(address)
	if err == nil && net.ParseIP(host).IsUnspecified() {
		address = net.JoinHostPort("127.0.0.1", port)
	}
	connection := mqtt.Connection{URL: "tcp://" + address, Username: settings.Username, Password: settings.Password}
	if settings.TLS == nil {
		return connection
	}
	// The certificate names the host as the plant knows it, not as loopback. So
	// instead of its name, check that it is the very certificate that was configured.
	own := settings.TLS.Certificates[0].Certificate[0]
	connection.URL = "ssl://" + address
	connection.TLS = &tls.Config{
		InsecureSkipVerify: true, //nolint:gosec // VerifyConnection pins the certificate.
		VerifyConnection: func(state tls.ConnectionState) error {
			if !bytes.Equal(state.PeerCertificates[0].Raw, own) {
				return errors.New("the certificate is not the embedded broker's")
			}
			return nil
		},
	}
	return connection
}
