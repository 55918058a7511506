"""The crank train by beam, ring and plate formulas, under the closed-form cycle's loads."""
