// Package eeglab reads continuous EEGLAB datasets (.set).
//
// A dataset is a MAT-file of version 5, 6 or 7, compressed or not and in either byte
// order. Its fields are either those of a struct named EEG or, since 2021, variables of
// their own. The samples are in the field data, or in a file of 32-bit floats (.fdt) that
// the field names and that must lie beside the dataset. They are taken to be in microvolts.
//
// Channels without a label are named "EEG 000" and so on, as MNE names them. An event
// becomes a label named by its type. A boundary marks where data were cut out or joined;
// it is reported, and its label has no duration.
//
// # Faults and limits
//
// Version 7.3, which is HDF5, and datasets cut into epochs are refused, with the remedy. A
// cut file gives its whole instants, and the channels' names and the events as far as it
// has them.
//
// Samples are streamed, from a .fdt file of any size or from the dataset, which is then
// read twice. If it cannot seek, as in a pipe, it is held in memory, up to 256 MiB. A
// dataset may have 4096 channels, a rate from 0.001 Hz to 1 MHz, 2²⁰ events, 256 bytes in a
// name, 4096 variables, and 2 GiB in each, which is the limit of the container.
package eeglab
