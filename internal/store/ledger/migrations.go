package ledger

// migrations lead from format 1 to the format that is written, one format at a time.
var migrations []migration
