"""The web server around Streamlit: its routes, its gate, its log and the sign-on."""
