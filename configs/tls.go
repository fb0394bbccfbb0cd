package configs

import (
	"crypto/tls"
	"crypto/x509"
)

// readServerTLS returns nil if the section is absent.
func readServerTLS(n node) *tls.Config {
	if !n.givenAsSection("cert_file") {
		return nil
	}
	n.only("cert_file", "key_file")
	n.field("cert_file").required()
	return readTLS(n)
}

// readClientTLS returns nil if the section is absent.
func readClientTLS(n node) *tls.Config {
	if !n.givenAsSection("ca_file", "cert_file", "server_name") {
		return nil
	}
	n.only("ca_file", "cert_file", "key_file", "server_name")
	return readTLS(n)
}

func readTLS(n node) *tls.Config {
	config := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: n.field("server_name").text()}
	if authorities := n.field("ca_file").fileContent(); authorities != nil {
		config.RootCAs = x509.NewCertPool()
		found := config.RootCAs.AppendCertsFromPEM(authorities)
		n.field("ca_file").expect(found, "holds no PEM certificate")
	}
	certFile := n.field("cert_file")
	keyFile := n.field("key_file")
	n.expect(certFile.given() == keyFile.given(), "give both cert_file and key_file, or neither")
	certificate := certFile.fileContent()
	key := keyFile.fileContent()
	if certificate != nil && key != nil {
		pair, err := tls.X509KeyPair(certificate, key)
		certFile.check(err)
		config.Certificates = []tls.Certificate{pair}
	}
	return config
}
