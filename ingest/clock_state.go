package ingest

import "github.com/pipewarden/pipewarden/internal/store/format2"

func (a *Aligner) storedClocks() format2.AlignerClocks { return format2.AlignerClocks{} }

func (a *Aligner) restoreClocks(format2.AlignerClocks) {}
