package result

import (
	"encoding/json"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// EncodeAlert returns a change of alert state as the outbox stores it: one line, without a line break.
func EncodeAlert(a alerts.Alert) ([]byte, error) { return json.Marshal(storeAlert(a)) }

// DecodeAlert reads what [EncodeAlert] wrote.
func DecodeAlert(data []byte) (alerts.Alert, error) {
	var stored format1.Alert
	if err := json.Unmarshal(data, &stored); err != nil {
		return alerts.Alert{}, err
	}
	return restoreAlert(stored), nil
}

func storeAlert(a alerts.Alert) format1.Alert {
	return format1.Alert{
		Time:      a.Time,
		Component: a.Component,
		Point:     a.Point,
		Rule:      string(a.Rule),
		Level:     string(a.Level),
		State:     string(a.State),
		Value:     a.Value,
		Threshold: a.Threshold,
		Message:   a.Message,
	}
}

func restoreAlert(a format1.Alert) alerts.Alert {
	return alerts.Alert{
		Time:      a.Time,
		Component: a.Component,
		Point:     a.Point,
		Rule:      alerts.Kind(a.Rule),
		Level:     alerts.Level(a.Level),
		State:     alerts.State(a.State),
		Value:     a.Value,
		Threshold: a.Threshold,
		Message:   a.Message,
	}
}

func storeStanding(s alerts.Standing) format1.AlertStanding {
	return format1.AlertStanding{
		Alert:        storeAlert(s.Alert),
		LastMet:      s.LastMet,
		Acknowledged: convertOptional(s.Acknowledged, storeAcknowledgement),
	}
}

func restoreStanding(s format1.AlertStanding) alerts.Standing {
	return alerts.Standing{
		Alert:        restoreAlert(s.Alert),
		LastMet:      s.LastMet,
		Acknowledged: convertOptional(s.Acknowledged, restoreAcknowledgement),
	}
}

func storeAcknowledgement(a alerts.Acknowledgement) format1.AlertAcknowledgement {
	return format1.AlertAcknowledgement{
		Time: a.Time,
		By:   a.By,
		Note: a.Note,
	}
}

func restoreAcknowledgement(a format1.AlertAcknowledgement) alerts.Acknowledgement {
	return alerts.Acknowledgement{
		Time: a.Time,
		By:   a.By,
		Note: a.Note,
	}
}
