package fleet

// upgrades lead from format 1 to the format that is written, one format at a time.
var upgrades = []upgrade{toFormat2}

// toFormat2 changes no value, as format 2 only adds fields. The new version in each key is what matters: a release
// that reads format 1 would pass over those fields and lose them, so it must refuse the record.
func toFormat2(_ valueKind, value []byte) ([]byte, error) { return value, nil }
