"""The parts of pages that concern the panel: invitations, weights, exercises and reviews."""
