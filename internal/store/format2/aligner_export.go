package format2

// AlignerExport is what an aligner has recognised of how a channel was exported.
type AlignerExport struct{ Known bool }
