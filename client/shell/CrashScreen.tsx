import { TriangleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { Notice } from '../ui/states';

/** Shows a way out, where a fault in rendering would leave a blank page. */
export class CrashScreen extends Component<{ children: ReactNode }, { crashed: boolean }> {
  override state = { crashed: false };

  static getDerivedStateFromError() {
    return { crashed: true };
  }

  override render() {
    if (!this.state.crashed) return this.props.children;
    return (
      <main className="centred">
        <Notice
          icon={TriangleAlert}
          title="This page has run into a fault"
          text="Your stored documents are not affected."
        >
          <button type="button" className="button" onClick={() => location.reload()}>
            Reload
          </button>
        </Notice>
      </main>
    );
  }
}
