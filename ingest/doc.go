// Package ingest aligns the samples of several channels by event time.
// Its sub-packages fetch them from brokers and files, and decode them.
//
// A sample passes through an [Aligner] in five stages:
//
//  1. Its time is checked. A duplicate or a late sample is set aside, and one that is far ahead waits until later
//     samples show whether its clock jumped (add.go, clockjump.go). A record opens only on times that agree
//     (opening.go). A channel whose clock keeps a distance from the others is moved to them (clock.go, offset.go),
//     and one that merely falls behind is waited for (delay.go).
//  2. It waits in its channel's queue until nothing within the [Tolerance] can come before it (track.go, gaps.go).
//  3. If a historian made it from other samples, it gives way to those that were measured (recovery.go).
//  4. It is checked for sensor faults against the channel's running statistics (watch.go, stuck.go, spike.go).
//  5. It is released in a [Step], with the other channels interpolated or held (steps.go, hold.go, rows.go).
package ingest
