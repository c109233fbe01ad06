"""The card on which an expert answers: one step at a time, made for a phone.

It is a component of our own, since Streamlit's fields can neither follow one another as they are typed in, nor ask
for a keypad. Its HTML and all its words are written here, and its scripts only make them respond.
"""
