"""The springs of either variant: their stages and travel, their friction, and their strength."""
