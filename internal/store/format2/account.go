package format2

import "github.com/pipewarden/pipewarden/internal/store/format1"

// Account is the history of one damage model at one spot. Its units are those of [format1.Account].
type Account struct {
	Version int
	Model   format1.AccountModel
	Site    format1.AccountSite
	Path    string
	State   format1.AccountState
	Solid   *format1.AccountSolid
	Counter []byte

	// LocalFNP is true if the model finds f_NP on each cycle's own loop. Model.Counting.FNP is then 0.
	LocalFNP bool
}

// DecodeAccount reads a stored account of format 1 or 2.
func DecodeAccount(data []byte) (Account, error) {
	var record Account
	err := decode(data, &record, &record.Version)
	return record, err
}
