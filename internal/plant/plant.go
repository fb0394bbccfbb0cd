// Package plant describes what is monitored: channels, points and materials. It does no I/O, and takes its values as
// valid; package configs reads and checks them.
//
// Quantities are in fractions of strain, MPa, °C, mm and degrees of angle, unless a comment says otherwise.
//
// Package configs exports most of these types under aliases, so their exported fields and methods are public for good.
// What only this module needs is therefore a function of the package.
package plant

import "github.com/pipewarden/pipewarden/ingest"

// Plant is the part of a configuration that decides the results.
type Plant struct {
	Channels  map[string]*Channel // by [ingest.ChannelKey]
	Points    []Point
	Tolerance ingest.Tolerance
}
