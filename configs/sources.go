package configs

import "strings"

// Source is the settings of one source of samples. Its type tells the kind, such as [MQTT] or [*Kafka].
type Source interface {
	// Describe says in a few words, and with no secret, where the samples come from.
	Describe() string
}

// sourceKinds lists the keys that an item of sources may have. A new kind needs a line here, and a file with its
// [Source] type and its reader. A reader is given the configuration so far, with the sources before its own.
var sourceKinds = []struct {
	key  string
	read func(section node, config *Config) Source
}{
	{"mqtt", readMQTT},
	{"kafka", readKafka},
}

func readSources(list node, config *Config) {
	var keys []string
	for _, kind := range sourceKinds {
		keys = append(keys, kind.key)
	}
	for _, item := range list.items() {
		item.only(keys...)
		item.expect(item.anyGiven(keys...), "needs one of these sections: %s", strings.Join(keys, ", "))
		for _, kind := range sourceKinds {
			if section := item.field(kind.key); section.given() {
				source := kind.read(section, config)
				config.AllSources = append(config.AllSources, source)
			}
		}
	}
}
