# A whole library, as the bytes of its file, so that it also reaches other hosts.
uint8[] data
