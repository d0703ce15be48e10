"""From slots to 802.1Qbv gate control lists, fitted to a device."""
