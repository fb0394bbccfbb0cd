package ledger

// migrations lead from format 1 to the format that is written, one format at a time.
var migrations = []migration{toFormat2}

// toFormat2 changes no value, as format 2 only adds fields to what the tables hold. The new version is what matters:
// a release that reads format 1 would pass over those fields and lose them, so it must refuse the ledger.
func toFormat2(*transaction) {}
