package payload

import (
	"fmt"

	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// Memory returns what must survive a restart, if that has changed since the last call.
// It changes with a Sparkplug birth or death and with a clock's jump, and never with plain data.
func (d *Decoder) Memory() (data []byte, changed bool) {
	if !d.nodes.changed && !d.clocks.changed {
		return nil, false
	}
	d.nodes.changed = false
	d.clocks.changed = false
	return format1.EncodeDecoderMemory(d.stored()), true
}

// Recall gives a new decoder the latest [Decoder.Memory] of its source, which may be nil.
// After an error, the decoder is unchanged.
func (d *Decoder) Recall(data []byte) error {
	if len(data) == 0 {
		return nil
	}
	memory, err := format1.DecodeDecoderMemory(data)
	if err != nil {
		return fmt.Errorf("recalling a source's births and clocks: %w", err)
	}
	d.restore(memory)
	return nil
}

func (d *Decoder) stored() format1.DecoderMemory {
	memory := format1.DecoderMemory{
		Nodes:  convertMap(d.nodes.byName, storeNode),
		Clocks: map[string]*format1.DecoderClock{},
		Shift:  d.clocks.lastShift,
	}
	for device, c := range d.clocks.byDevice {
		if c.shift != 0 {
			memory.Clocks[device] = storeClock(c)
		}
	}
	return memory
}

func (d *Decoder) restore(memory format1.DecoderMemory) {
	d.nodes = edgeNodes{byName: convertMap(memory.Nodes, restoreNode)}
	for _, node := range d.nodes.byName {
		d.nodes.size += node.size()
	}
	d.clocks = clockCorrector{
		byDevice:  convertMap(memory.Clocks, restoreClock),
		corrected: len(memory.Clocks),
		lastShift: memory.Shift,
	}
}

func storeClock(c *deviceClock) *format1.DecoderClock {
	return &format1.DecoderClock{
		Live:   c.live,
		Lead:   c.lead,
		Newest: c.newest,
		Shift:  c.shift,
		From:   c.shiftAfter,
		Astray: c.shiftInUse,
	}
}

func restoreClock(c *format1.DecoderClock) *deviceClock {
	return &deviceClock{
		live:       c.Live,
		lead:       c.Lead,
		newest:     c.Newest,
		shift:      c.Shift,
		shiftAfter: c.From,
		shiftInUse: c.Astray,
	}
}

func storeNode(n *edgeNode) *format1.DecoderNode {
	return &format1.DecoderNode{
		Births:  storeBirths(n.births),
		Devices: convertMap(n.devices, storeBirths),
		Born:    n.birthTimes,
		Lead:    n.lead,
	}
}

func restoreNode(n *format1.DecoderNode) *edgeNode {
	return &edgeNode{
		births:     restoreBirths(n.Births),
		devices:    convertMap(n.Devices, restoreBirths),
		birthTimes: n.Born,
		lead:       n.Lead,
	}
}

func storeBirths(history birthHistory) []*format1.DecoderBirth {
	var births []*format1.DecoderBirth
	for _, b := range history {
		stored := &format1.DecoderBirth{Time: b.time, Session: b.session, Dead: b.dead}
		for _, m := range b.metrics {
			stored.Metrics = append(stored.Metrics, storeDeclaration(m))
		}
		births = append(births, stored)
	}
	return births
}

func restoreBirths(births []*format1.DecoderBirth) birthHistory {
	var history birthHistory
	for _, stored := range births {
		b := &birth{time: stored.Time, session: stored.Session, dead: stored.Dead}
		for _, m := range stored.Metrics {
			b.metrics = append(b.metrics, restoreDeclaration(m))
		}
		history = append(history, b)
	}
	return history
}

func storeDeclaration(m declaration) format1.DecoderMetric {
	stored := format1.DecoderMetric{Name: m.name, Type: m.datatype, Unit: m.unit, Numeric: m.numeric}
	if m.hasAlias {
		stored.Alias = new(m.alias)
	}
	return stored
}

func restoreDeclaration(stored format1.DecoderMetric) declaration {
	m := declaration{name: stored.Name, datatype: stored.Type, unit: stored.Unit, numeric: stored.Numeric}
	if stored.Alias != nil {
		m.alias = *stored.Alias
		m.hasAlias = true
	}
	return m
}

func convertMap[From, To any](byName map[string]From, convert func(From) To) map[string]To {
	converted := make(map[string]To, len(byName))
	for name, item := range byName {
		converted[name] = convert(item)
	}
	return converted
}
