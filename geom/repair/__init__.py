"""From shapes as they were read to sound solids: what is wrong with each, and its repair. Start at ``intake``."""
