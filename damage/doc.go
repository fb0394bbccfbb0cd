// Package damage turns a history of strain and temperature into used life.
//
// A [Model] chooses among the damage models, a [Material] holds their constants, and an [Account] applies both to one
// spot, sample by sample. [SampleFromStress] and [SampleFromStrain] make the samples. A [CreepIntegral] sums the creep
// of the reference stress, which an Account leaves out. An [Envelope] joins fatigue and creep into one usage.
//
// Strains are fractions, stresses and moduli are in MPa, and temperatures in °C. Instants are in Unix nanoseconds, and
// lives and creep rates in hours. Damage is a fraction of life. The package does no I/O and reads no clock.
package damage
