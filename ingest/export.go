package ingest

import "time"

// Export is what an [Aligner] has recognised of how a historian stored or exported a channel.
// The zero value is a channel whose every sample was measured, as far as can be told.
type Export struct {
	// Held is true if a slower scan is repeated in faster rows.
	Held bool
	// Interpolated is true if rows are drawn on straight lines between fewer measurements.
	Interpolated bool
	// Compressed is true if only the samples at which the signal bends are kept, as by a swinging door.
	Compressed bool
	// Band is the dead band that a change must exceed, in the channel's values, or zero for none.
	Band float64
	// Sparse is true if the channel is silent between the samples that were kept, and false if it fills every row.
	Sparse bool
	// Scan is the time between measurements, or the shortest that was seen.
	Scan time.Duration
	// Silence is the longest time without a sample that is no gap. It is zero unless the channel is Sparse.
	Silence time.Duration
}

// Export returns what was last recognised of a track. It stays, even if the channel's samples have since become plain.
func (a *Aligner) Export(index int) Export { return a.tracks[index].recovery.recognised }
