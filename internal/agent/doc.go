// Package agent is the running service. It takes messages from sources, counts them, stores the record, acknowledges
// the messages, and publishes results and alerts.
//
// All of that is done by one [loop] for each origin, which is an ordered stream of samples with its own store.
// One origin is the ledger, fed by the MQTT sources. In a fleet, each Kafka partition that the agent owns is another.
//
//	source → intake → origin.count → writer → store → acknowledgement
//	                  origin.tick: results, alerts, checkpoints → store → outbox
//
// A [session] wires these up for one configuration, and the [Agent] begins a new session after a reload or a full disk.
package agent
