"""The drawings. Nothing here imports matplotlib until a chart is drawn."""
