package payload

import (
	"math"

	"github.com/pipewarden/pipewarden/ingest"
)

// recentMessages knows a message that comes again by its fingerprint, which is the sum of its samples' hashes.
// The top 16 bits of a fingerprint choose a slot, and a later message with the same slot pushes it out.
type recentMessages struct{ slots []uint32 }

// hashSample mixes a sample's time and value, with the multipliers of the SplitMix64 generator.
func hashSample(s *ingest.Sample) uint64 {
	mixed := (math.Float64bits(s.Value) ^ uint64(s.Time)*0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	return (mixed ^ mixed>>31) * 0x94d049bb133111eb
}

// splitFingerprint returns a fingerprint's slot, and the bits to keep in it. Those are never zero, as an empty slot is.
func splitFingerprint(fingerprint uint64) (slot uint64, kept uint32) {
	return fingerprint >> 48, uint32(fingerprint>>16) | 1
}

func (r *recentMessages) add(fingerprint uint64) {
	if r.slots == nil {
		r.slots = make([]uint32, 1<<16)
	}
	slot, kept := splitFingerprint(fingerprint)
	r.slots[slot] = kept
}

func (r *recentMessages) contains(fingerprint uint64) bool {
	slot, kept := splitFingerprint(fingerprint)
	return r.slots != nil && r.slots[slot] == kept
}
