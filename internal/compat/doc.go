// Package compat holds records that a released binary wrote, and tests that this version reads every value in them.
// Only tests import it.
//
// Each folder of testdata is the fixture of one stored format, and may never change once that format is released.
// Its plant and its samples are synthetic, and are chosen so that every stored field is non-zero somewhere.
//
//	plant.yaml               the points that the records belong to
//	ledger.db.gz             a backup of a running agent's ledger
//	kafka.json.gz            a fleet's state, history and results topics
//	later.json.gz            the messages that came after the records were taken
//	ledger-answers.json.gz   what the released binary answered when it opened each record,
//	kafka-answers.json.gz    and what it counted when it had the later messages without a stop
//
// The tests that need a running agent are in internal/e2e, and so is the generator. To write the fixture of a new
// format, copy plant.yaml to a new folder and run:
//
//	go test ./internal/e2e -run TestWriteFixture -binary /path/to/pipewarden -fixture format-2
//
// The fixtures are read by plain SQL and as plain Kafka records, so that no fault in a store can hide itself.
package compat
