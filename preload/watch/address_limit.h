/* A program that lowers its own limit on address space gets back what the tables have of it. */
#ifndef SACACHE_WATCH_ADDRESS_LIMIT_H
#define SACACHE_WATCH_ADDRESS_LIMIT_H

/* Fits the tables to the limits as they are now. Keeps errno. */
void address_limit_changed(void);

#endif
