package sensors

import (
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// none stands for the index of a signal that does not exist.
const none = -1

// Bank lists the channels of one point, and how a signal is made of each. A signal is known by its index in Tracks.
// Once it has a [Reader], a Bank must not change.
type Bank struct {
	Tracks []ingest.Track

	channels       map[string]*plant.Channel
	sources        []source    // per signal
	plan           []operation // each comes after those that it depends on
	hasSubstitutes bool
}

// source is how one signal is made.
type source struct {
	*plant.Channel
	temperature int   // the signal of its cold junction or compensating temperature, or none
	dummy       int   // the signal of its dummy gauge, or none
	substitutes []int // best first: its backups, then its neighbours
	needed      bool  // it serves not only as a substitute
	direct      bool  // its readings are already strain, °C or MPa, and need no compensation
}

// operation converts a channel, or chooses between it and its substitutes.
type operation struct {
	signal int
	choose bool
}

// NewBank returns a Bank with no signals.
func NewBank(channels map[string]*plant.Channel) *Bank { return &Bank{channels: channels} }

// Need returns the index of a channel's signal, adding it and all that it depends on.
// The neighbours may take its place if its backups have failed too.
func (b *Bank) Need(key string, neighbours ...string) int {
	signal := b.add(key)
	if b.sources[signal].needed {
		return signal
	}
	b.sources[signal].needed = true

	backups := b.channels[key].Backups
	var substitutes []int
	for _, other := range slices.Concat(backups, neighbours) {
		substitutes = append(substitutes, b.add(other))
	}
	b.sources[signal].substitutes = substitutes
	if len(substitutes) > 0 {
		b.plan = append(b.plan, operation{signal: signal, choose: true})
		b.hasSubstitutes = true
		b.Tracks[signal].Watch.Replaceable = true
	}
	for _, backup := range substitutes[:len(backups)] {
		b.Tracks[signal].Watch.Witnesses = append(b.Tracks[signal].Watch.Witnesses, backup)
		b.Tracks[backup].Watch.Witnesses = append(b.Tracks[backup].Watch.Witnesses, signal)
		b.Tracks[backup].Watch.Replaceable = true
	}
	return signal
}

// add returns the index of a channel's signal. A new one brings the channels that compensate it, but not its backups.
func (b *Bank) add(key string) int {
	known := slices.IndexFunc(b.Tracks, func(t ingest.Track) bool { return t.Channel == key })
	if known >= 0 {
		return known
	}
	channel := b.channels[key]
	signal := len(b.Tracks)
	b.Tracks = append(b.Tracks, newTrack(key, channel))
	b.sources = append(b.sources, source{Channel: channel})

	// Only a thermocouple has the first of these, and only a gauge the second.
	temperature := b.needIfNamed(channel.ColdJunction.Channel + channel.CompensationTemperature.Channel)
	dummy := b.needIfNamed(channel.Dummy)
	corrected := len(channel.Compensation.ThermalOutput) > 0 || channel.Compensation.FactorChange != 0

	s := &b.sources[signal]
	s.temperature = temperature
	s.dummy = dummy
	s.direct = temperature == none && dummy == none && channel.Thermocouple == "" && !corrected
	b.plan = append(b.plan, operation{signal: signal})
	return signal
}

func newTrack(key string, channel *plant.Channel) ingest.Track {
	return ingest.Track{
		Channel:  key,
		MaxGap:   channel.MaxGap,
		Slow:     !channel.IsGauge(),
		OnChange: channel.OnChange,
		Scan:     channel.Interval,
		Recover:  !channel.AsMeasured,
		Watch:    newWatch(channel),
	}
}

// LoneTrack is a channel's track outside any point. If it is taken for a wall's temperature, that wall is a thin one.
func LoneTrack(key string, channel *plant.Channel, onWall bool) ingest.Track {
	track := newTrack(key, channel)
	if onWall {
		track.Gradual = true
		track.Watch.Smooth = metalSmoothness
	}
	return track
}

func (b *Bank) needIfNamed(key string) int {
	if key == "" {
		return none
	}
	return b.Need(key)
}

// Channel is the channel of a signal.
func (b *Bank) Channel(signal int) *plant.Channel { return b.sources[signal].Channel }

// Spare reports whether a signal serves only as a substitute.
func (b *Bank) Spare(signal int) bool { return !b.sources[signal].needed }

// Available reports whether a signal's channel, or one of its backups, is present.
func (b *Bank) Available(signal int, present func(key string) bool) bool {
	return present(b.Tracks[signal].Channel) || slices.ContainsFunc(b.sources[signal].Backups, present)
}
