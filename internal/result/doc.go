// Package result holds what the engine hands out, the one way to merge it, and its conversion to the stored form.
//
// A point's samples may come by several origins, such as the ledger and some Kafka partitions. Each origin is counted
// apart and gives a part of the point's result, and [Merge] makes the whole from the parts.
//
// # Adding a field
//
// Declare it in [Result], or in a struct within it, with these tags:
//
//   - json is its key in the API, or "-".
//   - merge names one of the rules in merge.go.
//   - influx is its field in InfluxDB's damage line, or "-". A struct tagged ",inline" has its own fields tagged;
//     the fields of any other struct need no such tag.
//
// The tags do the rest. Tests then fail until the field is also in openapi.yaml, in docs/results.md and
// docs/influxdb.md, and in the stored form, where a new key must be optional.
//
// A damage mechanism is such a field, with an entry in [Mechanisms].
package result
