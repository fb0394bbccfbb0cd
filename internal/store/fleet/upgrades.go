package fleet

// upgrades lead from format 1 to the format that is written, one format at a time.
var upgrades []upgrade
