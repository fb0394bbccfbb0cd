package format2

// AlignerClocks is what an aligner knows of its channels' clocks.
type AlignerClocks struct{ Known bool }
