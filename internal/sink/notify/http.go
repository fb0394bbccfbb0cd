package notify

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

// Alertmanager resolves an alert that it hears no more of. A dead agent must not pass for a mended pipe so soon.
const (
	alertLifetime = 30 * 24 * time.Hour
	testLifetime  = 5 * time.Minute
)

// alertmanagerAlert is an item of a request to /api/v2/alerts.
type alertmanagerAlert struct {
	Labels      map[string]string `json:"labels"`
	Annotations map[string]string `json:"annotations"`
	StartsAt    time.Time         `json:"startsAt"`
	EndsAt      time.Time         `json:"endsAt"`
}

// forAlertmanager times alerts by the wall clock, as a device's may lie ahead of it.
func forAlertmanager(changes []alerts.Alert, now time.Time) (list []alertmanagerAlert) {
	for _, a := range changes {
		p := alertmanagerAlert{
			Labels: map[string]string{
				"alertname": "pipewarden_" + string(a.Rule), "severity": string(a.Level),
				"component": a.Component, "point": a.Point,
			},
			Annotations: map[string]string{"summary": subject([]alerts.Alert{a}), "description": a.Message},
			StartsAt:    now.Add(-time.Minute), EndsAt: now.Add(alertLifetime),
		}
		if a.State == alerts.Resolved {
			p.EndsAt = now.Add(-time.Second)
		} else if a.Rule == Test {
			p.EndsAt = now.Add(testLifetime)
		}
		list = append(list, p)
	}
	return list
}

// post tells no part of the URL or of the answer's body, either of which may hold a secret.
func (n Notifier) post(ctx context.Context, address string, body any) error {
	data, err := json.Marshal(body)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(data))
	if err != nil {
		return errors.New("the URL cannot be used")
	}
	request.Header.Set("Content-Type", "application/json")
	if n.Token != "" {
		request.Header.Set("Authorization", "Bearer "+n.Token)
	} else if n.Username != "" {
		request.SetBasicAuth(n.Username, n.Password)
	}
	client := http.Client{
		Transport: &http.Transport{TLSClientConfig: n.TLS, Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true},
		// A redirect would turn the POST into a GET, which succeeds and delivers nothing.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err
	}
	if err != nil {
		return err
	}
	defer response.Body.Close()
	status := fmt.Sprintf("status %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	if response.StatusCode/100 == 2 {
		return nil
	}
	switch response.StatusCode {
	case http.StatusBadRequest, http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity:
		return refusal(status)
	}
	seconds, _ := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 16) // zero if it names no seconds
	return outbox.RetryAfter{Err: errors.New(status), Pause: time.Duration(seconds) * time.Second}
}
