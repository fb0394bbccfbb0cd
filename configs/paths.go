package configs

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
)

const maxFileSize = 16 << 20

// filePath resolves a relative path from the configuration's folder, so that starting the agent elsewhere cannot
// start a new, empty ledger. A flag's path starts at the working directory, as in any other command line.
func (n node) filePath() string {
	path := n.text()
	switch {
	case filepath.IsAbs(path):
		return path
	case n.hasValue() && n.value.layer == flagLayer:
		absolute, err := filepath.Abs(path)
		n.check(err)
		return absolute
	}
	return filepath.Join(n.doc.dir, path)
}

// fileContent is the content of the file named here, or nil.
func (n node) fileContent() []byte {
	path := n.filePath()
	if !n.given() || n.offline {
		return nil
	}
	content, err := readFile(path)
	n.check(err)
	return content
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err == nil && len(text) > maxFileSize {
		err = fmt.Errorf("%s is larger than %d MiB", path, maxFileSize>>20)
	}
	return text, err
}
