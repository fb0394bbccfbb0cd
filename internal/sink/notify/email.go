package notify

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/smtp"
	"net/textproto"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
)

func (n Notifier) mail(ctx context.Context, changes []alerts.Alert) error {
	connection, err := (&net.Dialer{}).DialContext(ctx, "tcp", n.URL)
	if err != nil {
		return err
	}
	defer connection.Close()
	defer context.AfterFunc(ctx, func() { connection.Close() })()
	client, err := n.greet(connection)
	if err != nil {
		return err
	}
	if err := client.Mail(n.From.Address); err != nil {
		return err
	}
	var unknown []error
	for _, to := range n.To {
		if err := client.Rcpt(to.Address); err != nil {
			// One who has left the plant must not keep the mail from the rest.
			if reply, ok := errors.AsType[*textproto.Error](err); !ok || reply.Code < 500 {
				return err
			}
			unknown = append(unknown, fmt.Errorf("%s: %w", to.Address, err))
		}
	}
	if len(unknown) == len(n.To) {
		return errors.Join(unknown...)
	}
	body, err := client.Data()
	if err != nil {
		return err
	}
	_, err = body.Write(n.compose(changes))
	if err = errors.Join(err, body.Close()); err != nil {
		return err
	}
	_ = client.Quit() // the mail is accepted, whatever becomes of the goodbye
	if len(unknown) > 0 {
		return refusal("the mail reached all but " + errors.Join(unknown...).Error())
	}
	return nil
}

func (n Notifier) greet(connection net.Conn) (*smtp.Client, error) {
	host, _, _ := net.SplitHostPort(n.URL)
	security := &tls.Config{MinVersion: tls.VersionTLS12}
	if n.TLS != nil {
		security = n.TLS.Clone()
	}
	if security.ServerName == "" {
		security.ServerName = host
	}
	if n.Security == "tls" {
		connection = tls.Client(connection, security)
	}
	client, err := smtp.NewClient(connection, host)
	if err == nil && n.Security == "starttls" {
		if err = client.StartTLS(security); err != nil {
			err = fmt.Errorf("starting TLS (for a relay that has none, set security: none): %w", err)
		}
	}
	if err == nil && n.Username != "" {
		err = client.Auth(smtp.PlainAuth("", n.Username, n.Password, host))
	}
	return client, err
}

func (n Notifier) compose(changes []alerts.Alert) []byte {
	var message bytes.Buffer
	var to []string
	for _, address := range n.To {
		to = append(to, address.String())
	}
	_, domain, _ := strings.Cut(n.From.Address, "@")
	for _, header := range [][2]string{
		{"From", n.From.String()},
		{"To", strings.Join(to, ",\r\n ")},
		{"Subject", strings.ReplaceAll(mime.QEncoding.Encode("utf-8", subject(changes)), "?= =?", "?=\r\n =?")},
		{"Date", time.Now().Format(time.RFC1123Z)},
		{"Message-ID", "<" + rand.Text() + "@" + domain + ">"},
		{"Auto-Submitted", "auto-generated"},
		{"MIME-Version", "1.0"},
		{"Content-Type", "text/plain; charset=utf-8"},
		{"Content-Transfer-Encoding", "quoted-printable"},
	} {
		fmt.Fprintf(&message, "%s: %s\r\n", header[0], header[1])
	}
	message.WriteString("\r\n")
	body := quotedprintable.NewWriter(&message)
	fmt.Fprintln(body, text(changes))
	body.Close()
	return message.Bytes()
}
