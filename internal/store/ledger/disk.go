package ledger

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// CheckRoom returns [ErrNoRoom] if the disk has fewer bytes free than a reserve. A disk that cannot tell passes.
func (l *Ledger) CheckRoom(reserve int64) error {
	const mebibyte = 1 << 20
	if free, err := freeBytes(filepath.Dir(l.Path)); err == nil && free < uint64(reserve) {
		return fmt.Errorf("%w: %.1f MiB are free under state_dir, and %.1f are needed",
			ErrNoRoom, float64(free)/mebibyte, float64(reserve)/mebibyte)
	}
	return nil
}

// renameDurably gives a file its name only once all of it is on disk.
func renameDurably(from, to string) error {
	if err := flush(from, os.O_RDWR); err != nil {
		return err
	}
	if err := os.Rename(from, to); err != nil {
		return err
	}
	_ = flush(filepath.Dir(to), os.O_RDONLY) // not every system can sync a folder
	return nil
}

func flush(path string, mode int) error {
	file, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

func removeIfThere(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
