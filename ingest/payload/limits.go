package payload

import (
	"errors"
	"fmt"
)

// A message past any of these limits, or [ingest.MaxMessageSize], is set aside whole.
const (
	maxDepth = 32
	// maxItems bounds the records in a batch, and the items of one array or object.
	maxItems = 100_000
	// maxValues bounds all of a message's values together.
	maxValues = 1_000_000
	// maxTags bounds the tags of one metric.
	maxTags = 256
	// maxName is in bytes.
	maxName = 512
	// maxNames and maxNameBytes bound the new names in one message, and also those kept from earlier ones.
	maxNames     = 3 * maxItems
	maxNameBytes = 16 << 20
)

// maxRejections of one message are listed, and one more gives the number of the rest.
const maxRejections = 1000

var (
	errTooDeep = fmt.Errorf("it is nested more than %d deep", maxDepth)
	errTooMany = fmt.Errorf("it has more than %d records, %[1]d items in one, or %d values in all", maxItems, maxValues)
	errTags    = fmt.Errorf("a metric has more than %d tags", maxTags)
	errNames   = fmt.Errorf("it has a name of over %d bytes, more than %d names, or %d MiB of them",
		maxName, maxNames, maxNameBytes>>20)
)

// isOverLimit tells a parser's errors that set a whole message aside from its errors of syntax.
func isOverLimit(err error) bool {
	return errors.Is(err, errTooDeep) || errors.Is(err, errTooMany) || errors.Is(err, errNames)
}
