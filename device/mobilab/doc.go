// Package mobilab commands and decodes the g.tec g.MOBIlab and g.MOBIlab+: up to
// eight channels at 256 Hz, on a serial port at 57600 baud.
//
// It follows the description of an open-source driver, and has been checked on
// neither a capture nor a device.
//
// A frame is a little-endian 16-bit count for each chosen channel, and nothing
// else. With no sync, counter or checksum, the format cannot be recognised by its
// content, and a loss of whole frames cannot be seen. A lost byte exchanges the
// high and low bytes of all that follows. The reader notices that within a second
// and ends with [ErrSlipped], because only a restart can tell the channels apart
// again.
package mobilab
