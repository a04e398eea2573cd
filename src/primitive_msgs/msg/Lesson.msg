# Where teaching stands. Latched, and sent again at each change.
uint8 IDLE=0
uint8 WAITING=1  # for examples
uint8 REVIEWING=2  # the examples are captured, and wait to be kept or discarded

uint8 state
uint32 id  # counts the lessons, so that a reply cannot be taken for another's
string name
uint32 wanted  # examples
uint32 seen
Example[] examples  # while reviewing
string message  # the outcome of the last lesson, correction or edit
string undo  # the change that library/undo would take back; empty if there is none
string redo  # likewise for library/redo
